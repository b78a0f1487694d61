// Works out from the chain which screen a link is on.
import type { LinkTerms } from "../../client";
import { doubtIfCutShort, readTerms } from "../../client/claims/terms";
import { NETWORKS } from "../../client/client";
import { isLinkdropError, type LinkdropError } from "../../client/errors";
import { dig } from "../../client/json";
import { requireHeight } from "../../client/near/freshness";
import { readEventMetadata } from "../../client/tickets/event-metadata";
import type { Trial, TrialOffer } from "../../client/trial";
import { getTrial } from "../../client/trial/account";
import { trialOfferOf } from "../../client/trial/offer";
import { canHandOn } from "../hand-on/state";
import { loadTrials } from "../trial-account/load-trials";
import { offeredItems, type Item } from "./items";
import { asContractMissing, type Receipt, type Session, type Ticket } from "./session";

export interface Offer {
  preview: LinkTerms;
  items: Item[];
  /** New accounts are made directly under this one. */
  rootAccountId: string;
  /** For a ticket that has been scanned. */
  eventName: string | null;
}

export type LinkState =
  | { screen: "offer"; offer: Offer }
  | { screen: "trial-offer"; offer: Offer; trial: TrialOffer }
  | { screen: "trial-account"; trial: Trial }
  | { screen: "ticket"; ticket: Ticket; isOffline: boolean }
  | { screen: "receipt"; receipt: Receipt }
  | { screen: "stopped"; error: unknown; items?: Item[]; terms?: LinkTerms };

async function readLiveLink(session: Session, preview: LinkTerms): Promise<LinkState> {
  const { client, config, link, memory } = session;
  const ownTrial = dig(preview.keyInfo, "trial_data") ? await getTrial(client, { accountId: link.contractId }) : null;
  if (ownTrial) return { screen: "trial-account", trial: ownTrial };

  const { use, usesLeft, refusal } = preview;
  const mayBeTicket = preview.isOurs && use + usesLeft === 3;
  const event = mayBeTicket ? readEventMetadata(preview.dropMetadata) : null;
  if (event && use === 1 && !refusal) {
    const keyId = dig(preview.keyInfo, "key_id");
    const ticket = { ...event, number: typeof keyId === "number" ? keyId + 1 : null, canHandOn: canHandOn(preview) };
    memory.change({ ticket });
    return { screen: "ticket", ticket, isOffline: false };
  }
  if (use > 1 && memory.read().ticket) memory.change({ ticket: null });

  const trial = trialOfferOf(preview);
  const items = trial ? [] : await offeredItems(client, preview);
  if (refusal) return { screen: "stopped", error: refusal, items: usesLeft > 0 ? items : [], terms: preview };
  const rootAccountId = trial?.rootAccountId ?? preview.rootAccountId ?? NETWORKS[config.network].rootAccountId;
  const offer = { preview, items, rootAccountId, eventName: event?.name ?? null };
  return trial ? { screen: "trial-offer", offer, trial } : { screen: "offer", offer };
}

async function readSpentLink({ client, link, memory }: Session, error: LinkdropError): Promise<LinkState> {
  const { receipts, ticket } = memory.read();
  if (ticket) memory.change({ ticket: null });
  const receipt = receipts.at(-1);
  if (receipt) return { screen: "receipt", receipt: { ...receipt, usesLeft: 0 } };
  const { findTrialAccount } = await loadTrials();
  const accountId = await findTrialAccount(client, link);
  if (accountId === null) return { screen: "stopped", error };
  const opened = { accountId, phrase: null, items: [], usesLeft: 0 };
  return { screen: "receipt", receipt: { ...opened, kind: "trial", delivery: "complete" } };
}

async function readFromChain(session: Session): Promise<LinkState> {
  // A node that is behind must not take the page back to an earlier screen.
  requireHeight(session.client);
  let preview: LinkTerms;
  try {
    const { client, link, poster } = session;
    preview = await (poster?.readFreeLink() ?? readTerms(client, link.publicKey).catch(doubtIfCutShort(link)));
  } catch (error) {
    if (isLinkdropError(error, "UnknownKey")) return readSpentLink(session, error);
    throw asContractMissing(error);
  }
  return readLiveLink(session, preview);
}

export async function readLink(session: Session): Promise<LinkState> {
  try {
    return await readFromChain(session);
  } catch (error) {
    const { ticket } = session.memory.read();
    return ticket ? { screen: "ticket", ticket, isOffline: true } : { screen: "stopped", error };
  }
}
