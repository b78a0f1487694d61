import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { claimLink } from "../claims/claim";
import { readTerms, unknownLink, type LinkTerms } from "../claims/terms";
import type { Client } from "../client";
import { viewContract } from "../contract";
import { LinkdropError, nullOn } from "../errors";
import { dig, tryParseJson } from "../json";
import { keyPairOf, normalizePublicKey } from "../keys";
import { checkAccountId, isAccountId } from "../near/account-id";
import { catchUp, recheckIfMissing } from "../near/freshness";
import { getAccessKey, getAccount, nullIfRefused } from "../near/query";
import { triesWhileBehind } from "../near/rpc";
import type { Journal } from "../near/transact";
import { getTrial } from "./account";
import { requirePublished } from "./code";
import { MARKERS } from "./drop";
import { trialOfferOf, type TrialOffer } from "./offer";
import { refuseIgnoredOptions } from "./root";

/** What `parseLink` returns can be spread into these. */
interface LinkParameters {
  secretKey: string;
  /** The client's contract unless given. */
  contractId?: string;
}

/** Null if the link is unknown or opens no trial. */
export async function getTrialOffer(
  client: Client,
  { publicKey, contractId = client.contractId }: { publicKey: string; contractId?: string },
): Promise<TrialOffer | null> {
  const terms = await readTerms({ ...client, contractId }, normalizePublicKey(publicKey)).catch(nullOn("UnknownKey"));
  return terms && trialOfferOf(terms);
}

/** Throws if a claim of this trial link would make an account that has the balance and cannot run. */
export async function checkTrialLink(client: Client, { calls }: Pick<LinkTerms, "calls">): Promise<void> {
  const [creation, setup] = calls;
  if (creation?.receiverId) await refuseIgnoredOptions(client, creation.receiverId, tryParseJson(creation.args));
  const codeHash = dig(tryParseJson(setup?.args ?? ""), "code_hash");
  if (typeof codeHash === "string") await requirePublished(client, codeHash);
}

/** It comes from the secret, so only the link's holder can foresee it, and the link alone finds the account again. */
function defaultName(secretKey: string, rootAccountId: string): string {
  const digest = sha256(utf8ToBytes(`trial account name ${keyPairOf(secretKey).secretKey}`));
  return `trial-${bytesToHex(digest).slice(0, 12)}.${rootAccountId}`;
}

/** The trial account that a link's key works on: `accountId` if given, or else the one with the default name. */
export async function findTrialAccount(
  client: Client,
  parameters: LinkParameters & { accountId?: string; rootAccountId?: string },
): Promise<string | null> {
  const { secretKey, contractId = client.contractId } = parameters;
  const rootOf = async () =>
    parameters.rootAccountId ?? viewContract({ ...client, contractId }, "get_root_account", {}).catch(nullIfRefused);
  const root = parameters.accountId === undefined ? await rootOf() : null;
  const accountId = root === null ? parameters.accountId : defaultName(secretKey, root);
  if (!isAccountId(accountId)) return null;
  const { publicKey } = keyPairOf(secretKey);
  const key = await recheckIfMissing(client, () => getAccessKey(client, { accountId, publicKey }));
  return key && (await getTrial(client, { accountId })) ? accountId : null;
}

/** Waits out a claim that is under way, as after a reload. Null once the link is gone. */
async function settledTerms(client: Client, publicKey: string): Promise<LinkTerms | null> {
  for await (const _ of triesWhileBehind(client)) {
    const terms = await readTerms(client, publicKey).catch(nullOn("UnknownKey"));
    if (!terms || terms.usesLeft > 0) return terms;
  }
  return null;
}

export interface ClaimTrialParameters extends LinkParameters {
  /** By default, a name made from the link's secret. */
  accountId?: string;
  /** Finds the account of a spent link, if its drop had a root other than the contract's. */
  rootAccountId?: string;
  password?: string;
  journal?: Journal;
}

/**
 * Opens the trial account, whose trial key is the link's key. A taken name throws and leaves the link as it was.
 * Calling it again for a link that has opened this account gives the same result.
 */
export async function claimTrial(base: Client, parameters: ClaimTrialParameters): Promise<{ accountId: string }> {
  const { secretKey, contractId = base.contractId, password, journal } = parameters;
  const client = { ...base, contractId };
  const { publicKey } = keyPairOf(secretKey);
  if (parameters.accountId !== undefined) checkAccountId(parameters.accountId, "The new account");

  // A node that is behind would show a link that has just opened its account as unclaimed.
  await catchUp(client);
  const terms = await settledTerms(client, publicKey);
  if (!terms) {
    const accountId = await findTrialAccount(client, parameters);
    if (accountId === null) throw unknownLink(publicKey);
    return { accountId };
  }
  const offer = trialOfferOf(terms);
  if (!offer) throw new LinkdropError("NotATrialLink", "This link does not open a trial account.");
  await checkTrialLink(client, terms);

  const accountId = parameters.accountId ?? defaultName(secretKey, offer.rootAccountId);
  await checkName(client, accountId, offer.rootAccountId, publicKey);
  const markers = JSON.stringify({ [MARKERS.account]: accountId, [MARKERS.key]: publicKey });
  const { isComplete, outcome } = await claimLink(client, {
    secretKey,
    accountId,
    password,
    journal,
    callArgs: [markers, null],
  });
  // The claim's own `setup` fails, harmlessly, if someone has called it first.
  if (isComplete || (await findTrialAccount(client, { secretKey, accountId }))) return { accountId };
  const cause = outcome.receipts.find(({ failure }) => failure)?.failure;
  const message = `The link was spent and ${accountId} is not a working trial account. ${cause?.message ?? ""}`;
  throw new LinkdropError("TrialNotOpened", message.trim(), { accountId, hash: outcome.hash }, { cause });
}

async function checkName(client: Client, accountId: string, rootAccountId: string, publicKey: string): Promise<void> {
  if (accountId.slice(accountId.indexOf(".") + 1) !== rootAccountId || accountId === rootAccountId) {
    const message = `The name must be directly under ${rootAccountId}, such as alice.${rootAccountId}.`;
    throw new LinkdropError("AccountNotUnderRoot", message, { accountId, rootAccountId });
  }
  // An account with the link's key comes from an earlier try that is still under way, which the journal finishes.
  if ((await getAccount(client, { accountId })) && !(await getAccessKey(client, { accountId, publicKey }))) {
    throw new LinkdropError("AccountExists", `The name ${accountId} is taken.`, { accountId });
  }
}
