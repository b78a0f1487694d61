import { claimLink, claimStep } from "../claims/claim";
import { claimEventOf } from "../claims/result";
import type { Client } from "../client";
import { viewContract } from "../contract";
import { listLinks } from "../drops/read";
import { isLinkdropError, nullOn } from "../errors";
import { keyPairOf } from "../keys";
import { recheckIfMissing } from "../near/freshness";
import type { SignedTransaction } from "../near/sign";
import { resumeTransaction, type Journal } from "../near/transact";
import { claimPassword } from "../passwords";
import { ADMISSION_USE } from "./event";

export interface DoorParameters {
  dropId: string;
  password: string;
}

export interface AdmitParameters extends DoorParameters {
  /** What `parseLink` returns. */
  ticket: { contractId: string; secretKey: string };
  /** Keep it until a verdict comes: a scan that the network cut short then still ends in "admitted". */
  journal?: Journal;
}

export interface Admission {
  verdict: "admitted" | "already-used" | "not-for-this-event";
  /** From 1. Null for another event's ticket, and for one that is no longer on chain. */
  ticketNumber: number | null;
}

const MOST_TICKETS_SEARCHED = 300;

/** Tries the password on an unused ticket, at no cost. Null if none was found to try it on. */
export async function checkEventPassword(
  client: Client,
  { dropId, password }: DoorParameters,
): Promise<boolean | null> {
  let searched = 0;
  for await (const { pk: key, cur_key_use: use, moves_left } of listLinks(client, { dropId })) {
    if (++searched > MOST_TICKETS_SEARCHED) break;
    if (use !== ADMISSION_USE) continue;
    const ask = (hash?: string) =>
      viewContract(client, "get_claim_status", { key, password: hash }).catch(nullOn("UnknownKey"));
    const publicKey = (moves_left !== undefined && (await ask())?.move?.password_key) || key;
    const status = await ask(claimPassword({ password, publicKey, use }));
    if (status?.use === ADMISSION_USE) return status.refusal?.code !== "WrongPassword";
  }
  return null;
}

/** Sends a scan's saved transaction until its fate is known, which needs no secret. Null if it admitted nobody. */
export async function finishAdmission(client: Client, saved: SignedTransaction): Promise<Admission | null> {
  const outcome = await resumeTransaction(client, saved).catch(nullOn("AccessKeyNotFound"));
  const event = outcome && claimEventOf(client, outcome);
  return event ? { verdict: "admitted", ticketNumber: event.key_id + 1 } : null;
}

/** Spends a ticket's first use. Of any number of doors that scan one ticket, one is told "admitted". */
export async function admitTicket(client: Client, parameters: AdmitParameters): Promise<Admission> {
  const { dropId, password, ticket, journal } = parameters;
  const { contractId } = client;
  const { publicKey, secretKey } = keyPairOf(ticket.secretKey);
  if (ticket.contractId !== contractId) return { verdict: "not-for-this-event", ticketNumber: null };
  const info = await recheckIfMissing(client, () =>
    viewContract(client, "get_key_information", { key: publicKey }).catch(nullOn("UnknownKey")),
  );
  if (!info) {
    // The guest may have collected the gift before this door heard of its own scan.
    const saved = await journal?.get(claimStep(publicKey));
    return (saved && (await finishAdmission(client, saved))) ?? { verdict: "already-used", ticketNumber: null };
  }
  if (info.drop_id !== dropId) return { verdict: "not-for-this-event", ticketNumber: null };

  const ticketNumber = info.key_id + 1;
  try {
    // Naming the use keeps a second scan from spending the gift.
    await claimLink(client, { secretKey, password, journal, use: ADMISSION_USE, accountId: contractId });
    return { verdict: "admitted", ticketNumber };
  } catch (error) {
    if (isLinkdropError(error, "WrongUse", "UnknownKey", "LinkUsedUp"))
      return { verdict: "already-used", ticketNumber };
    throw error;
  }
}
