// Carries a claim through, so that closing the tab at any moment loses nothing.
import type { ClaimResult, Journal } from "../../client";
import { claimIntoNewAccount, claimLink } from "../../client/claims/claim";
import { readTerms } from "../../client/claims/terms";
import { listUndelivered } from "../../client/claims/undelivered";
import { isLinkdropError, LinkdropError, nullOn } from "../../client/errors";
import { getAccessKey } from "../../client/near/query";
import { claimTrial } from "../../client/trial/claim";
import { exitTrial } from "../../client/trial/exit";
import { rememberAccount } from "../account/known-accounts";
import { publicKeyOfPhrase } from "../account/phrase";
import { deliveredItems, withoutLargeImages } from "./items";
import { isUnsettled, type NewKey, type Receipt, type Request, type Session } from "./session";

const publicKeyOf = (key: NewKey) => (key.passkey ? key.passkey.publicKey : publicKeyOfPhrase(key.phrase));

const ownsAccount = async ({ client }: Session, key: NewKey & { accountId: string }) =>
  (await getAccessKey(client, { accountId: key.accountId, publicKey: publicKeyOf(key) }))?.limits === null;

/** What a receipt takes over from its request. */
const carriedOver = ({ destination: { kind, phrase, passkey }, appContractIds }: Request) => ({
  kind,
  phrase: phrase ?? null,
  passkey,
  appContractIds,
});

async function receiptOf(session: Session, request: Request, result: ClaimResult): Promise<Receipt> {
  const { accountId, assets, isComplete, isCollectable } = result;
  const receipt = { ...carriedOver(request), accountId, usesLeft: result.usesLeft ?? request.usesLeft - 1 };
  if (receipt.kind === "new" && !result.isAccountCreated) return { ...receipt, items: [], delivery: "none" };
  const delivery = isComplete ? "complete" : "partial";
  const kept = isCollectable && { isCollectable, dropId: request.dropId };
  if (assets)
    return { ...receipt, ...kept, items: await deliveredItems(session.client, assets, request.dropId), delivery };
  const items = request.offered.map((item) => (isComplete ? { ...item, outcome: "delivered" as const } : item));
  return { ...receipt, items, delivery };
}

async function deliver(session: Session, request: Request, options: { journal: Journal; password?: string }) {
  const { client } = session;
  const { destination } = request;
  const { kind, accountId } = destination;
  const common = { secretKey: session.link.secretKey, ...options };
  const finished = { ...carriedOver(request), delivery: "complete" as const, items: [], usesLeft: 0 };
  switch (kind) {
    case "existing":
      return receiptOf(session, request, await claimLink(client, { ...common, accountId }));
    case "new": {
      const account = { newAccountId: accountId, newPublicKey: publicKeyOf(destination) };
      return receiptOf(session, request, await claimIntoNewAccount(client, { ...common, ...account }));
    }
    case "trial":
      return { ...finished, ...(await claimTrial(client, { ...common, accountId })) };
    case "exit": {
      const newPublicKey = publicKeyOf(destination);
      return { ...finished, accountId, ...(await exitTrial(client, { ...common, accountId, newPublicKey })) };
    }
  }
}

/** Nodes forget transactions after a few days. The account and the link still tell what became of one. */
async function inferReceipt(session: Session, request: Request): Promise<Receipt> {
  const { destination } = request;
  const { kind, accountId } = destination;
  const terms = await readTerms(session.client, session.link.publicKey).catch(nullOn("UnknownKey"));
  const usesLeft = terms?.usesLeft ?? 0;
  const mayHaveRun =
    kind === "new" || kind === "exit" ? await ownsAccount(session, destination) : usesLeft < request.usesLeft;
  if (!mayHaveRun || accountId === undefined)
    throw new LinkdropError("ClaimLost", "The earlier claim did not go through.");
  const entries = terms?.undelivered ? await listUndelivered(session.client, session.link) : [];
  const kept = entries.some((entry) => entry.accountId === accountId) && {
    isCollectable: true,
    dropId: request.dropId,
  };
  return { ...carriedOver(request), ...kept, accountId, delivery: "unknown", items: request.offered, usesLeft };
}

/** Sends a request, or finishes the one that is pending. A refusal is thrown, and leaves nothing pending. */
export async function sendClaim(session: Session, wanted: Request, password?: string): Promise<Receipt> {
  const { memory, poster } = session;
  const ownResult = poster && memory.read().receipts.at(-1);
  if (ownResult) return ownResult;
  const earlier = memory.read().pending;
  const request = earlier ?? wanted;
  let transaction = earlier?.transaction;
  const isOursPending = () => memory.read().pending?.transaction.hash === transaction?.hash;
  const journal: Journal = {
    get: () => transaction,
    set(_step, signed) {
      if (!isOursPending()) throw new LinkdropError("OtherTab", "This link is being claimed in another tab.");
      transaction = signed;
      memory.change({ pending: { ...request, offered: withoutLargeImages(request.offered), transaction } });
    },
  };

  const claimCurrent = (journal: Journal) =>
    deliver(session, request, { journal, password }).catch((error: unknown) => {
      if (isLinkdropError(error, "OutcomeUnknown") && error.facts.isForgotten) return inferReceipt(session, request);
      throw error;
    });

  let receipt: Receipt;
  try {
    receipt = await (poster ? poster.claim(journal, claimCurrent) : claimCurrent(journal));
  } catch (error) {
    if (!isUnsettled(error) && isOursPending()) memory.change({ pending: null });
    throw error;
  }

  const { receipts, draft, pending } = memory.read();
  const hash = transaction?.hash;
  const kept = { ...receipt, hash, items: withoutLargeImages(receipt.items) };
  memory.change({
    // Two tabs can finish the same transaction.
    receipts: [...receipts.filter((other) => other.hash !== hash), kept],
    pending: isOursPending() ? null : pending,
    draft: draft?.phrase === receipt.phrase ? null : draft,
    passkeyDraft: null,
    hasMovedOn: false,
  });
  const hasNewKey = (receipt.kind === "new" || receipt.kind === "exit") && receipt.delivery !== "none";
  if (hasNewKey) rememberAccount(session.config, receipt.accountId);
  return receipt;
}
