// Carries a claim through, so that closing the tab at any moment loses nothing.
import {
  claimIntoNewAccount,
  claimLink,
  getAccessKey,
  isLinkdropError,
  LinkdropError,
  type ClaimResult,
  type Journal,
} from "../../client";
import { readTerms } from "../../client/claims/terms";
import { nullOn } from "../../client/errors";
import { claimTrial, exitTrial } from "../../client/trial";
import { publicKeyOfPhrase } from "../account/phrase";
import { deliveredItems, withoutLargeImages } from "./items";
import type { Receipt, Request, Session } from "./session";

/** After these, a transaction may have run or may still run. */
export const isUnsettled = (error: unknown): boolean =>
  !isLinkdropError(error) || isLinkdropError(error, "NetworkUnavailable", "RpcRefused", "OutcomeUnknown", "OtherTab");

const ownsAccount = async ({ client }: Session, accountId: string, phrase: string) =>
  (await getAccessKey(client, { accountId, publicKey: publicKeyOfPhrase(phrase) }))?.limits === null;

async function receiptOf(session: Session, request: Request, result: ClaimResult): Promise<Receipt> {
  const { kind, phrase = null } = request.destination;
  const { accountId, assets, isComplete } = result;
  const receipt = { kind, accountId, phrase, usesLeft: result.usesLeft ?? request.usesLeft - 1 };
  if (phrase && !result.isAccountCreated) return { ...receipt, items: [], delivery: "none" };
  const delivery = isComplete ? "complete" : "partial";
  if (assets) return { ...receipt, items: await deliveredItems(session.client, assets, request.dropId), delivery };
  const items = request.offered.map((item) => (isComplete ? { ...item, outcome: "delivered" as const } : item));
  return { ...receipt, items, delivery };
}

async function deliver(session: Session, request: Request, options: { journal: Journal; password?: string }) {
  const { client } = session;
  const { kind, accountId, phrase } = request.destination;
  const common = { secretKey: session.link.secretKey, ...options };
  const finished = { kind, phrase: phrase ?? null, delivery: "complete" as const, items: [], usesLeft: 0 };
  switch (kind) {
    case "existing":
      return receiptOf(session, request, await claimLink(client, { ...common, accountId }));
    case "new": {
      const account = { newAccountId: accountId, newPublicKey: publicKeyOfPhrase(phrase) };
      return receiptOf(session, request, await claimIntoNewAccount(client, { ...common, ...account }));
    }
    case "trial":
      return { ...finished, ...(await claimTrial(client, { ...common, accountId })) };
    case "exit": {
      const newPublicKey = publicKeyOfPhrase(phrase);
      return { ...finished, accountId, ...(await exitTrial(client, { ...common, accountId, newPublicKey })) };
    }
  }
}

/** Nodes forget transactions after a few days. The account and the link still tell what became of one. */
async function inferReceipt(session: Session, request: Request): Promise<Receipt> {
  const { kind, accountId, phrase = null } = request.destination;
  const usesLeft = (await readTerms(session.client, session.link.publicKey).catch(nullOn("UnknownKey")))?.usesLeft ?? 0;
  const mayHaveRun =
    accountId !== undefined && (phrase ? await ownsAccount(session, accountId, phrase) : usesLeft < request.usesLeft);
  if (!mayHaveRun) throw new LinkdropError("ClaimLost", "The earlier claim did not go through.");
  return { kind, accountId, phrase, delivery: "unknown", items: request.offered, usesLeft };
}

/** Sends a request, or finishes the one that is pending. A refusal is thrown, and leaves nothing pending. */
export async function sendClaim(session: Session, wanted: Request, password?: string): Promise<Receipt> {
  const { memory } = session;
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

  let receipt: Receipt;
  try {
    receipt = await deliver(session, request, { journal, password }).catch((error: unknown) => {
      if (isLinkdropError(error, "OutcomeUnknown") && error.facts.isForgotten) return inferReceipt(session, request);
      throw error;
    });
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
    hasMovedOn: false,
  });
  return receipt;
}
