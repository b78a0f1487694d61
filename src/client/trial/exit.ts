import { TRIAL_TERA_GAS } from "../../contracts/trial/wire";
import { TGAS } from "../amounts";
import type { Client } from "../client";
import { LinkdropError } from "../errors";
import { dig } from "../json";
import { keyPairOf, normalizePublicKey } from "../keys";
import { callPlan, type Plan } from "../near/actions";
import { catchUp, queryLatest } from "../near/freshness";
import { getAccessKey, view } from "../near/query";
import { rpcRefusal } from "../near/rpc";
import { transact, type Journal } from "../near/transact";
import { asHolder, requireTrial, type TrialHolder } from "./account";
import { inPlainWords, trialRefusal } from "./refusals";
import { isDecimal } from "./rules";

const RELEASE_GAS = 10n * TGAS;

export interface ExitTrialParameters extends TrialHolder {
  /** Becomes the account's full-access key. Save its secret before calling. */
  newPublicKey: string;
  journal?: Journal;
}

/**
 * Takes the account over. Calling it again with the same key is safe. `otherKeys` is empty unless a funder built the
 * drop by hand and gave the account keys of their own.
 */
export async function exitTrial(client: Client, parameters: ExitTrialParameters): Promise<{ otherKeys: string[] }> {
  const { accountId, secretKey, journal } = parameters;
  const publicKey = normalizePublicKey(parameters.newPublicKey);
  if (publicKey === keyPairOf(secretKey).publicKey) throw trialRefusal("TrialKeyReused");

  // The last call, or the exit itself, may have been made a moment ago in another page.
  await catchUp(client);
  const isDone = (await getAccessKey(client, { accountId, publicKey }))?.limits === null;
  if (!isDone) {
    const plan = () => exitPlan(client, accountId, publicKey);
    const step = `exit to ${publicKey}`;
    await transact(asHolder(client, parameters), { plan, journal, step, explainFailure: inPlainWords });
  }
  const { result, error } = await queryLatest(client, { request_type: "view_access_key_list", account_id: accountId });
  if (error) throw rpcRefusal("a query for the account's keys", error);
  const { keys } = result as { keys: { public_key: string }[] };
  return { otherKeys: keys.map((key) => key.public_key).filter((key) => key !== publicKey) };
}

async function exitPlan(client: Client, accountId: string, publicKey: string): Promise<Plan> {
  const { exitRefusal } = await requireTrial(client, accountId);
  if (exitRefusal) throw exitRefusal;
  const required = dig(await view(client, { contractId: accountId, method: "get_key_information" }), "required_gas");
  return callPlan(accountId, {
    method: "create_account_and_claim",
    args: { new_account_id: accountId, new_public_key: publicKey },
    gas: isDecimal(required) ? BigInt(required) : BigInt(TRIAL_TERA_GAS.exit) * TGAS,
  });
}

/** Lets a holder exit now, with nothing more to spend and nothing to repay. Only the terms' `repayTo` may do so. */
export async function releaseTrial(client: Client, { accountId }: { accountId: string }): Promise<void> {
  const { funderId } = (await requireTrial(client, accountId)).rules;
  const caller = client.signer?.accountId;
  if (caller !== undefined && caller !== funderId) {
    const message = `Only ${funderId}, which gets the repayment, can release ${accountId}.`;
    throw new LinkdropError("Unauthorized", message, { caller, allowed: funderId });
  }
  await transact(client, { plan: callPlan(accountId, { method: "release", gas: RELEASE_GAS }) });
}
