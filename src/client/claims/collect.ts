// Delivers what earlier claims left undelivered. The contract forgets an entry as it delivers it, so a repeat pays nothing twice.
import type { UserArgs } from "../../contracts/linkdrop/wire/index";
import { signerOf, type Client } from "../client";
import { contractPlan, eventData, gasFor, viewContract } from "../contract";
import { contractError } from "../contract-errors";
import { isLinkdropError, LinkdropError } from "../errors";
import { generateKeyPair, keyPairOf, keySigner, normalizePublicKey } from "../keys";
import { normalizeAccountId } from "../near/account-id";
import type { Plan } from "../near/actions";
import { requireHeight } from "../near/freshness";
import type { Outcome } from "../near/outcome";
import { getAccessKey } from "../near/query";
import { backOff } from "../near/rpc";
import { transact } from "../near/transact";
import { getRegistration } from "../tokens";
import { gasWithin } from "./claim";
import { deliveredAssets, type DeliveredAsset } from "./result";
import { refusalOf } from "./terms";
import { listUndelivered, type Undelivered } from "./undelivered";

/** With the link's secret, the link pays the gas. With its public key alone, the client's signer collects for itself. */
export type CollectParameters = ({ secretKey: string; accountId: string } | { publicKey: string }) & {
  /** The client's contract unless given. */
  contractId?: string;
  /** As for a claim. */
  callArgs?: UserArgs;
};

export interface Collection {
  accountId: string;
  /** Whether all that was kept for the account has arrived. */
  isComplete: boolean;
  /** Whether some of it is still kept. A call that has had its last try is not. */
  isCollectable: boolean;
  assets: DeliveredAsset[];
  outcomes: Outcome[];
}

interface Collector {
  client: Client;
  publicKey: string;
  accountId: string;
  callArgs?: UserArgs;
  isSignedByLink: boolean;
}

function collectorOf(base: Client, parameters: CollectParameters): Collector {
  const { contractId = base.contractId, callArgs } = parameters;
  if (!("secretKey" in parameters)) {
    const [publicKey, { accountId }] = [normalizePublicKey(parameters.publicKey), signerOf(base)];
    return { client: { ...base, contractId }, publicKey, accountId, callArgs, isSignedByLink: false };
  }
  const { publicKey, secretKey } = keyPairOf(parameters.secretKey);
  const client = { ...base, contractId, signer: keySigner({ accountId: contractId, secretKey }) };
  return { client, publicKey, accountId: normalizeAccountId(parameters.accountId), callArgs, isSignedByLink: true };
}

/** A try that is bound to fail would only use up the link's gas. */
async function rehearse({ client, publicKey, accountId, callArgs }: Collector, entry: Undelivered): Promise<void> {
  const args = { key: publicKey, account_id: accountId, collect: entry.index, fc_args: callArgs };
  const refusal = refusalOf(await viewContract(client, "get_claim_status", args));
  if (refusal) throw refusal;
  for (const { contractId } of entry.paysRegistration ? [] : entry.fts) {
    if ((await getRegistration(client, { contractId, accountId }))?.isRegistered !== false) continue;
    const message = `The link can no longer pay to register ${accountId} with ${contractId}. Register it, then collect.`;
    throw new LinkdropError("NotRegistered", message, { contractId, accountId });
  }
}

async function planFor(collector: Collector, { index, requiredGas }: Undelivered): Promise<Plan> {
  const { client, publicKey, accountId, callArgs: fc_args } = collector;
  if (!collector.isSignedByLink) {
    return contractPlan(client, "collect", { public_key: publicKey, index, fc_args }, { gas: gasFor("withdrawal") });
  }
  const limits = (await getAccessKey(client, { accountId: client.contractId, publicKey }))?.limits;
  const gas = gasWithin(limits?.allowance ?? 0n, requiredGas);
  if (!limits?.methodNames.includes("create_account_and_claim") || limits.methodNames.includes("claim")) {
    return contractPlan(client, "claim", { account_id: accountId, collect: index, fc_args }, { gas });
  }
  // The method insists on a key, although collecting makes no account.
  const account = { new_account_id: accountId, new_public_key: generateKeyPair().publicKey };
  return contractPlan(client, "create_account_and_claim", { ...account, collect: index, fc_args }, { gas });
}

async function collectEntry(collector: Collector, entry: Undelivered): Promise<Outcome> {
  const { client, accountId } = collector;
  await rehearse(collector, entry);
  function refusalIn(outcome: Outcome): LinkdropError | null {
    const [refused] = eventData(client, outcome, "claim_refused");
    if (refused?.code !== "NothingDelivered") return refusalOf({ refusal: refused });
    const message = `It still cannot be delivered, and stays kept for ${accountId}. Try again later.`;
    return new LinkdropError(refused.code, message, refused.facts);
  }
  return transact(client, { plan: await planFor(collector, entry), refusalOf: refusalIn });
}

/** Tries each entry that a link keeps for one account, once. If nothing comes of that, it throws why. */
export async function collectUndelivered(base: Client, parameters: CollectParameters): Promise<Collection> {
  const collector = collectorOf(base, parameters);
  const { client, publicKey, accountId } = collector;
  const triedUses = new Set<number>();
  const outcomes: Outcome[] = [];
  let [refusal, misses]: [LinkdropError | null, number] = [null, 0];
  for (;;) {
    requireHeight(client);
    const kept = (await listUndelivered(client, { publicKey })).filter((entry) => entry.accountId === accountId);
    const entry = kept.find(({ use }) => !triedUses.has(use));
    if (!entry) {
      if (outcomes.length === 0) throw refusal ?? contractError("NothingToCollect", { account_id: accountId });
      const events = outcomes.flatMap((outcome) => eventData(client, outcome, "collected"));
      const assets = events.flatMap(deliveredAssets);
      const isComplete = kept.length === 0 && assets.every(({ outcome }) => outcome === "delivered");
      return { accountId, isComplete, isCollectable: kept.length > 0, assets, outcomes };
    }
    try {
      const outcome = await collectEntry(collector, entry);
      outcomes.push(outcome);
      triedUses.add(eventData(client, outcome, "collected")[0]?.use ?? entry.use);
    } catch (error) {
      // Another collection has moved the entry, or has taken the last one and the link with it.
      const hasMoved = isLinkdropError(error, "NothingToCollect", "UnknownKey", "AccessKeyNotFound", "LinkBusy");
      if (hasMoved && ++misses < client.retry.attempts) await backOff(client, misses);
      else if (isLinkdropError(error, "NothingDelivered", "OutOfStock", "NotRegistered", "NotEnoughAllowance")) {
        refusal ??= error;
        triedUses.add(entry.use);
      } else throw error;
    }
  }
}
