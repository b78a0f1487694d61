import type { ClaimMethod, UserArgs } from "../../contract/wire/index";
import { parseGas, type GasAmount } from "../amounts";
import type { Client } from "../client";
import { eventData } from "../contract";
import { contractError } from "../contract-errors";
import { isLinkdropError, LinkdropError, nullOn } from "../errors";
import { keySigner, normalizePublicKey } from "../keys";
import { checkAccountId, isImplicitAccountId } from "../near/account-id";
import { callPlan, type Plan } from "../near/actions";
import { accountNotFound } from "../near/failures";
import type { Outcome } from "../near/outcome";
import { getAccount, view } from "../near/query";
import { backOff } from "../near/rpc";
import { transact, writeOnly, type Journal } from "../near/transact";
import { claimPassword } from "../passwords";
import { claimEventOf, readClaim, type ClaimResult } from "./result";
import { readTerms, refusalOf, unknownLink, type LinkTerms } from "./terms";

/** What `parseLink` returns can be spread into these. */
export interface ClaimOptions {
  secretKey: string;
  /** The client's contract unless given. */
  contractId?: string;
  /** As a person knows it. Only its hash for this use is sent. */
  password?: string;
  /** For calls that take the claimer's arguments: JSON text or null for each call. */
  callArgs?: UserArgs;
  /** Refuses with `WrongUse` unless this is the link's next use. */
  use?: number;
  /** By default, what the link requires. */
  gas?: GasAmount;
  /** With the same journal, a claim that went through is reported again instead of being made again. */
  journal?: Journal;
}

/** Another claim of the link holds most of its allowance until the unused gas comes back, a few blocks later. */
const WAITS_FOR_ALLOWANCE = 3;

interface Destination {
  method: ClaimMethod;
  accountId: string;
  args: object;
}

/** Some contracts lose the money, or the use, to a missing account or a taken name. Ours would only burn allowance. */
async function checkDestination(client: Client, { method, accountId }: Destination, terms: LinkTerms): Promise<void> {
  const isNew = method === "create_account_and_claim";
  if (!(isNew ? terms.canClaimToNew : terms.canClaimToExisting)) {
    throw contractError("MethodNotAllowed", { allowed: isNew ? "claim" : "create_account_and_claim" });
  }
  const sendsAssets = terms.near > 0n || terms.fts.length > 0 || terms.nfts.length > 0;
  if (!isNew && (!sendsAssets || isImplicitAccountId(accountId))) return;
  const exists = (await getAccount(client, { accountId })) !== null;
  if (isNew && exists) throw new LinkdropError("AccountExists", `The name ${accountId} is taken.`, { accountId });
  if (!isNew && !exists) throw accountNotFound(accountId);
}

/** Asks our contract whether the claim would pass, which costs the link nothing, and returns the hash that does. */
async function rehearse(client: Client, to: Destination, terms: LinkTerms, options: ClaimOptions) {
  const { publicKey, use } = terms;
  const { password } = options;
  if (terms.isOurs && terms.needsPassword && !password) throw terms.refusal ?? contractError("PasswordRequired", {});
  const needsHash = password && (terms.needsPassword || !terms.isOurs);
  // A link has either a hash for each use or one for all.
  const hashes = needsHash ? [use, undefined].map((n) => claimPassword({ password, publicKey, use: n })) : [undefined];
  if (!terms.isOurs) return hashes[0];

  let refusal: LinkdropError | null = null;
  for (const hash of hashes) {
    const args = {
      key: publicKey,
      account_id: to.accountId,
      method: to.method,
      password: hash,
      fc_args: options.callArgs,
    };
    refusal = refusalOf(await view(client, { method: "get_claim_status", args }));
    if (!refusal) return hash;
    if (refusal.code !== "WrongPassword") break;
  }
  throw refusal;
}

async function claim(base: Client, to: Destination, options: ClaimOptions): Promise<ClaimResult> {
  const { contractId = base.contractId, secretKey, journal } = options;
  const signer = keySigner({ accountId: contractId, secretKey });
  const { publicKey } = signer;
  const client = { ...base, contractId, signer };
  const gas = options.gas === undefined ? undefined : parseGas(options.gas);
  let before: LinkTerms | undefined;

  async function plan(): Promise<Plan> {
    const terms = await readTerms(client, publicKey);
    // Signing again after being overtaken must not spend the use after the one that was meant.
    const isOvertaken = before !== undefined && terms.usesLeft !== before.usesLeft;
    if (isOvertaken || terms.use !== (options.use ?? terms.use)) {
      throw contractError("WrongUse", { expected: options.use ?? before?.use, next: terms.use });
    }
    before = terms;
    const password = await rehearse(client, to, terms, options);
    await checkDestination(client, to, terms);
    const args = { ...to.args, password, fc_args: options.callArgs, use: terms.isOurs ? terms.use : undefined };
    return callPlan(contractId, { method: to.method, args, gas: gas ?? terms.requiredGas });
  }

  async function refusalIn(outcome: Outcome): Promise<LinkdropError | null> {
    const [refused] = eventData(client, outcome, "claim_refused");
    if (refused) return refusalOf({ refusal: refused });
    if (outcome.value === true || claimEventOf(client, outcome)) return null;
    // Other contracts refuse without saying so. Then the link is as it was.
    const after = await readTerms(client, publicKey).catch(nullOn("UnknownKey"));
    if (!after || (before ? after.usesLeft < before.usesLeft : after.use > 1)) return null;
    return new LinkdropError("ClaimFailed", "The contract refused the claim. The link still works.", {
      hash: outcome.hash,
    });
  }

  for (let attempt = 1; ; attempt++) {
    // A later attempt follows a rejection, so the journal's transaction is known not to have run.
    const step = { step: `claim ${publicKey}`, journal: journal && attempt > 1 ? writeOnly(journal) : journal };
    try {
      return readClaim(client, await transact(client, { ...step, plan, refusalOf: refusalIn }), to.accountId);
    } catch (error) {
      if (isLinkdropError(error, "AccessKeyNotFound")) throw unknownLink(publicKey);
      if (!isLinkdropError(error, "NotEnoughAllowance") || attempt > WAITS_FOR_ALLOWANCE) throw error;
      await backOff(client, attempt + 2);
    }
  }
}

/** Claims a link's next use into an account that exists. A refusal is thrown, and leaves the link as it was. */
export async function claimLink(
  client: Client,
  parameters: ClaimOptions & { accountId: string },
): Promise<ClaimResult> {
  const accountId = checkAccountId(parameters.accountId);
  return claim(client, { method: "claim", accountId, args: { account_id: accountId } }, parameters);
}

/** Creates an account and claims into it. Store the secret of `newPublicKey` first: it is the account's only key. */
export async function claimIntoNewAccount(
  client: Client,
  parameters: ClaimOptions & { newAccountId: string; newPublicKey: string },
): Promise<ClaimResult> {
  const accountId = checkAccountId(parameters.newAccountId, "The new account");
  const args = { new_account_id: accountId, new_public_key: normalizePublicKey(parameters.newPublicKey) };
  return claim(client, { method: "create_account_and_claim", accountId, args }, parameters);
}
