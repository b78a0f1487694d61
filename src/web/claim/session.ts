import type { Client, Journal, LinkTerms, ParsedLink, SignedTransaction } from "../../client";
import { isLinkdropError, LinkdropError } from "../../client/errors";
import { formatLink } from "../../client/links";
import type { Passkey } from "../account/passkey";
import { connect, type SiteConfig } from "../config";
import { StoredValue } from "../storage";
import type { Item } from "./items";

/** What an account's full-access key comes from. A passkey's phrase is never stored. */
export type NewKey = { phrase: string; passkey?: never } | { passkey: Passkey; phrase?: never };

/** Where a link's use goes. "exit" takes over the trial account that the link belongs to. */
export type Destination =
  | { kind: "existing"; accountId: string; phrase?: never; passkey?: never }
  | ({ kind: "new" | "exit"; accountId: string } & NewKey)
  | { kind: "trial"; accountId?: string; phrase?: never; passkey?: never };

export interface Request {
  destination: Destination;
  /** What the page showed, for contracts that do not report what they delivered. */
  offered: Item[];
  dropId: string | null;
  usesLeft: number;
  /** For an exit: the contracts that the trial could call. */
  appContractIds?: string[];
}

export interface Receipt {
  kind: Destination["kind"];
  accountId: string;
  /** Until the visitor erases it. */
  phrase: string | null;
  passkey?: Passkey;
  /** "unknown" when the link was used, and the node no longer remembers the transaction. */
  delivery: "complete" | "partial" | "none" | "unknown";
  items: Item[];
  usesLeft: number;
  /** Whether the contract kept what did not arrive, when this browser last looked. */
  isCollectable?: boolean;
  dropId?: string | null;
  /** Its transaction's. */
  hash?: string;
  /** Which of a poster's links it was. */
  linkNumber?: number;
  /** Keys besides the visitor's own that are left on an account after its exit. */
  otherKeys?: string[];
  appContractIds?: string[];
}

export interface Ticket {
  name: string;
  details: string | null;
  number: number | null;
  canHandOn?: boolean;
}

/** What this browser remembers of a link. It holds neither the link's secret nor a password. */
export interface Memory {
  /** The phrase for the next account that this link opens. */
  draft: { phrase: string; isConfirmed: boolean } | null;
  /** A passkey that is made and not yet used, so that coming back to its step does not make a second. */
  passkeyDraft: { accountId: string; id: string } | null;
  /** Written before a transaction is sent, and kept until its fate is known. */
  pending: (Request & { transaction: SignedTransaction }) | null;
  receipts: Receipt[];
  /** Whether the visitor has gone on from the last receipt to the link's next use. */
  hasMovedOn: boolean;
  /** Lets a ticket show its code without a connection. */
  ticket: Ticket | null;
}

export interface Session {
  config: SiteConfig;
  link: ParsedLink;
  client: Client;
  memory: StoredValue<Memory>;
  /** Only at a poster. Both of these change `link` when someone else has taken it. */
  poster?: {
    readFreeLink(): Promise<LinkTerms>;
    claim(journal: Journal, claimCurrent: (journal: Journal) => Promise<Receipt>): Promise<Receipt>;
  };
}

const NOTHING_YET: Memory = {
  draft: null,
  passkeyDraft: null,
  pending: null,
  receipts: [],
  hasMovedOn: false,
  ticket: null,
};

export const openSession = (config: SiteConfig, link: ParsedLink, name = link.publicKey): Session => ({
  config,
  link,
  client: connect(config, link.contractId),
  memory: new StoredValue("localStorage", `linkdrop/1/${config.network}/${link.contractId}/${name}`, NOTHING_YET),
});

/** After these, a transaction may have run or may still run. */
export const isUnsettled = (error: unknown): boolean =>
  !isLinkdropError(error) ||
  isLinkdropError(error, "NetworkUnavailable", "RpcRefused", "OutcomeUnknown", "OtherTab", "ScriptMissing");

/** A link that opens on this page. */
export function linkHere(link: { contractId: string; secretKey: string; redirectUrl?: string | null }): string {
  const { contractId, secretKey, redirectUrl } = link;
  const page = `${location.origin}${location.pathname}`;
  return formatLink({ page, contractId, secretKey, redirectUrl: redirectUrl ?? undefined });
}

/** While a link is being read, the only account that can be missing is its contract's. */
export const asContractMissing = (error: unknown): unknown =>
  isLinkdropError(error, "AccountNotFound") ? new LinkdropError("ContractMissing", error.message) : error;
