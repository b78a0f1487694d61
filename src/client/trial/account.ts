import { CALL_RESERVE } from "../../contracts/trial/wire";
import type { Client } from "../client";
import type { LinkdropError } from "../errors";
import { dig } from "../json";
import { keySigner } from "../keys";
import { recheckIfMissing } from "../near/freshness";
import { getAccount, nullIfRefused, view } from "../near/query";
import { trialRefusal } from "./refusals";
import { fromWireRules, isDecimal, type TrialRules } from "./rules";

/** A trial account and the secret of its trial key, which is the link's. */
export interface TrialHolder {
  accountId: string;
  secretKey: string;
}

export interface Trial {
  accountId: string;
  rules: TrialRules;
  balance: bigint;
  /** What has counted towards the exit. */
  spent: bigint;
  leftToSpend: bigint;
  /** Also true if the balance can no longer cover `leftToSpend`. The exit then returns that to the funder. */
  canExit: boolean;
  /** Why not. */
  exitRefusal: LinkdropError | null;
}

/** Null if there is no such account, or it is not a trial, or no longer one. */
export const getTrial = (client: Client, { accountId }: { accountId: string }): Promise<Trial | null> =>
  recheckIfMissing(client, () => readTrial(client, accountId));

async function readTrial(client: Client, accountId: string): Promise<Trial | null> {
  const [account, wire] = await Promise.all([
    getAccount(client, { accountId }),
    view(client, { contractId: accountId, method: "get_rules" }).catch(nullIfRefused),
  ]);
  const [unspent, floor] = [dig(wire, "current_floor"), dig(wire, "floor")];
  // Keypom's contract does not tell what the account started with.
  const rules = fromWireRules(wire, unspent);
  if (!account || !rules || !isDecimal(unspent) || !isDecimal(floor)) return null;

  const { balance } = account;
  const leftToSpend = BigInt(unspent) > BigInt(floor) ? BigInt(unspent) - BigInt(floor) : 0n;
  const isShort = leftToSpend > 0n && balance < rules.repay + leftToSpend + CALL_RESERVE;
  const mayLeaveEarly = isShort && (await contractAllowsExit(client, accountId));
  let exitRefusal = null;
  if (leftToSpend > 0n && !mayLeaveEarly)
    exitRefusal = trialRefusal("FloorNotReached", { current_floor: unspent, floor });
  else if (balance < rules.repay) {
    exitRefusal = trialRefusal("CannotRepay", { balance: `${balance}`, repay: `${rules.repay}` });
  }
  const spent = rules.startingBalance - BigInt(unspent);
  return { accountId, rules, balance, spent, leftToSpend, canExit: exitRefusal === null, exitRefusal };
}

/** Only the contract knows whether a deposit may still come back, and the first release's never allows this. */
async function contractAllowsExit(client: Client, contractId: string): Promise<boolean> {
  const information = await view(client, { contractId, method: "get_key_information" }).catch(nullIfRefused);
  return dig(information, "trial_data", "exit") === true;
}

export async function requireTrial(client: Client, accountId: string): Promise<Trial> {
  const trial = await getTrial(client, { accountId });
  if (!trial) throw trialRefusal("NotATrial", { account_id: accountId });
  return trial;
}

export const asHolder = (client: Client, holder: TrialHolder): Client => ({ ...client, signer: keySigner(holder) });
