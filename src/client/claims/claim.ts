import type { UserArgs } from "../../contracts/linkdrop/wire/index";
import { parseGas, type GasAmount } from "../amounts";
import type { Client } from "../client";
import { eventData } from "../contract";
import { contractError } from "../contract-errors";
import { isLinkdropError, LinkdropError, nullOn } from "../errors";
import { keySigner, normalizePublicKey } from "../keys";
import { checkAccountId, normalizeAccountId } from "../near/account-id";
import { callPlan, type Plan } from "../near/actions";
import { recheckIfMissing, requireHeight } from "../near/freshness";
import type { Outcome } from "../near/outcome";
import { getAccessKey, view } from "../near/query";
import type { SignedTransaction } from "../near/sign";
import { transact, type Journal } from "../near/transact";
import { claimPassword } from "../passwords";
import { areUsesAlike, givesTheSame, queueAt } from "./crowd";
import { argumentsFor, checkDestination, type Destination } from "./destination";
import { claimEventOf, readClaim, type ClaimResult } from "./result";
import { doubtIfCutShort, passwordKeyOf, readTerms, refusalOf, unknownLink, WALLET_GAS, type LinkTerms } from "./terms";

/** What `parseLink` returns can be spread into these. */
export interface ClaimOptions {
  secretKey: string;
  /** The client's contract unless given. */
  contractId?: string;
  mayBeCutShort?: boolean;
  /** As a person knows it. Only its hash for this use is sent. */
  password?: string;
  /** For calls that take the claimer's arguments: JSON text or null for each call. */
  callArgs?: UserArgs;
  /** Refuses with `WrongUse` unless this is the link's next use. Without it, any use that gives the same will do. */
  use?: number;
  /** By default, what the link requires. */
  gas?: GasAmount;
  /** With the same journal, a claim that went through is reported again instead of being made again. */
  journal?: Journal;
}

/** A claim's name in a journal. */
export const claimStep = (publicKey: string) => `claim ${publicKey}`;

/** What a transaction of `WALLET_GAS` takes from an allowance at first, its fees included. */
const WALLET_ALLOWANCE = 1015n * 10n ** 20n;

/** A drop may not know how slow its tokens are. They share what is left over, so they get all that a wallet would attach. */
export const gasWithin = (allowance: bigint, requiredGas: bigint): bigint =>
  requiredGas < WALLET_GAS && allowance >= WALLET_ALLOWANCE ? WALLET_GAS : requiredGas;

async function gasToAttach(client: Client, { isOurs, fts, nfts, requiredGas, contractId, publicKey }: LinkTerms) {
  if (!isOurs || fts.length + nfts.length === 0 || requiredGas >= WALLET_GAS) return requiredGas;
  const allowance = (await getAccessKey(client, { accountId: contractId, publicKey }))?.limits?.allowance ?? 0n;
  return gasWithin(allowance, requiredGas);
}

/** A link has either a hash for each use or one for all, and no contract tells which. */
function passwordHashes(terms: LinkTerms, password?: string) {
  if (!password || (terms.isOurs && !terms.needsPassword)) return [undefined];
  return [terms.use, undefined].map((use) => claimPassword({ password, publicKey: passwordKeyOf(terms), use }));
}

/** Asks our contract whether the claim would pass, which costs the link nothing, and returns the hash that does. */
async function rehearse(client: Client, to: Destination, terms: LinkTerms, { password, callArgs }: ClaimOptions) {
  if (terms.needsPassword && !password) throw terms.refusal ?? contractError("PasswordRequired", {});
  let refusal: LinkdropError | null = null;
  for (const hash of passwordHashes(terms, password)) {
    const args = {
      key: terms.publicKey,
      account_id: to.accountId,
      method: to.method,
      password: hash,
      // The hash is for this use, and would be called wrong once someone else has spent that.
      use: hash === undefined ? undefined : terms.use,
      fc_args: callArgs,
    };
    refusal = refusalOf(await view(client, { method: "get_claim_status", args }));
    if (!refusal) return hash;
    if (refusal.code !== "WrongPassword") break;
  }
  throw refusal;
}

async function resultOf(client: Client, to: Destination, outcome: Outcome, terms?: LinkTerms): Promise<ClaimResult> {
  const result = readClaim(client, outcome, to.accountId);
  const { newPublicKey: publicKey } = to;
  if (publicKey === undefined) {
    return { ...result, isAccountCreated: false, withheldNear: terms?.nearOnlyForNewAccounts ? terms.near : 0n };
  }
  // Other contracts can report success, and spend the use, without making the account.
  const isAccountCreated =
    (result.isComplete && result.assets !== null) ||
    (await recheckIfMissing(client, () => getAccessKey(client, { accountId: result.accountId, publicKey }))) !== null;
  return { ...result, isComplete: result.isComplete && isAccountCreated, isAccountCreated, withheldNear: 0n };
}

async function claim(base: Client, to: Destination, options: ClaimOptions): Promise<ClaimResult> {
  const { contractId = base.contractId, secretKey, journal = new Map<string, SignedTransaction>() } = options;
  const signer = keySigner({ accountId: contractId, secretKey });
  const { publicKey } = signer;
  const client = { ...base, contractId, signer };
  const gas = options.gas === undefined ? undefined : parseGas(options.gas);
  let before: LinkTerms | undefined;
  // Another contract can only be asked by claiming. Its refusal spends no use.
  let hashesRefused = 0;

  async function plan(): Promise<Plan> {
    const terms = await readTerms(client, publicKey);
    // Signing again after being overtaken must not spend a use of another kind than the one that was meant.
    const isOtherUse = options.use === undefined ? !givesTheSame(terms, before ?? terms) : terms.use !== options.use;
    // A link that others have emptied offers nothing, and its own refusal says why.
    if (isOtherUse && options.use === undefined && terms.refusal) throw terms.refusal;
    if (isOtherUse) throw contractError("WrongUse", { expected: options.use ?? before?.use, next: terms.use });
    before = terms;
    requireHeight(client);
    const password = terms.isOurs
      ? await rehearse(client, to, terms, options)
      : passwordHashes(terms, options.password)[hashesRefused];
    await checkDestination(client, to, terms);
    const namesUse = terms.isOurs && (options.use !== undefined || !(await areUsesAlike(client, terms)));
    const args = { ...argumentsFor(to), password, fc_args: options.callArgs, use: namesUse ? terms.use : undefined };
    return callPlan(contractId, { method: to.method, args, gas: gas ?? (await gasToAttach(client, terms)) });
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

  const step = claimStep(publicKey);
  const waitForTurn = queueAt(client, publicKey, options.use);
  for (;;) {
    try {
      // Unless the last transaction is known to have done nothing, the journal makes this send it again.
      const outcome = await transact(client, { plan, journal, step, refusalOf: refusalIn });
      return await resultOf(client, to, outcome, before);
    } catch (error) {
      if (isLinkdropError(error, "AccessKeyNotFound")) throw unknownLink(publicKey);
      if (isLinkdropError(error, "ClaimFailed") && options.password && ++hashesRefused === 1) continue;
      if (!(await waitForTurn(error, before))) throw error;
    }
  }
}

/** Claims a link's next use into an account that exists. A refusal is thrown, and leaves the link as it was. */
export async function claimLink(
  client: Client,
  parameters: ClaimOptions & { accountId: string },
): Promise<ClaimResult> {
  const accountId = normalizeAccountId(parameters.accountId);
  return claim(client, { method: "claim", accountId }, parameters).catch(doubtIfCutShort(parameters));
}

/** Creates an account and claims into it. Store the secret of `newPublicKey` first: it is the account's only key. */
export async function claimIntoNewAccount(
  client: Client,
  parameters: ClaimOptions & { newAccountId: string; newPublicKey: string },
): Promise<ClaimResult> {
  const accountId = checkAccountId(parameters.newAccountId, "The new account");
  const newPublicKey = normalizePublicKey(parameters.newPublicKey);
  return claim(client, { method: "create_account_and_claim", accountId, newPublicKey }, parameters).catch(
    doubtIfCutShort(parameters),
  );
}
