import {
  admitTicket,
  isAccountId,
  isLinkdropError,
  parseLink,
  type Client,
  type Journal,
  type SignedTransaction,
} from "../../client";
import { connect, servesContract, type SiteConfig } from "../config";
import { messageFor } from "../messages";
import { StoredValue } from "../storage";
import type { Message } from "../ui/screen";

export interface Door {
  client: Client;
  dropId: string;
  /** Outlives a reload, and ends with the tab. */
  memory: StoredValue<{
    password: string | null;
    /** Scans that the network cut short, by the ticket's public key. */
    unfinished: Record<string, SignedTransaction>;
  }>;
}

/** From `<contract>/<drop id>`. Null if the fragment is not that. */
export function openDoor(config: SiteConfig, fragment: string): Door | null {
  const [, contractId, id = ""] = /^([^/]+)\/([^/]+)$/.exec(fragment) ?? [];
  if (!isAccountId(contractId) || !servesContract(config, contractId)) return null;
  // A ticket's link has the same form, and its secret must not be sent to the node as a drop id.
  if (/[A-Za-z\d]{43}/.test(id)) return null;
  const dropId = new URLSearchParams(`id=${id}`).get("id") ?? "";
  const name = `linkdrop-door/1/${config.network}/${contractId}/${dropId}`;
  const memory: Door["memory"] = new StoredValue("sessionStorage", name, { password: null, unfinished: {} });
  return { client: connect(config, contractId), dropId, memory };
}

const VERDICTS = {
  admitted: { title: "Admitted", icon: "check", tone: "good" },
  "already-used": {
    title: "Already used",
    icon: "used",
    tone: "bad",
    text: "This link is spent, or was taken back.",
  },
  "not-for-this-event": { title: "Not for this event", icon: "cross", tone: "bad" },
} as const;

function failureOf(error: unknown): Message {
  const undecided = { icon: "alert", tone: "warn" } as const;
  if (isLinkdropError(error, "InvalidLink"))
    return { ...VERDICTS["not-for-this-event"], text: "This is not a ticket." };
  if (isLinkdropError(error, "WrongPassword")) {
    return { ...undecided, title: "Wrong password", text: "Lock the scanner and enter the event's password again." };
  }
  if (isLinkdropError(error, "NetworkUnavailable", "RpcRefused", "OutcomeUnknown")) {
    return { ...undecided, icon: "offline", title: "No connection", text: "Scan this ticket again, at this door." };
  }
  const { title, text } = messageFor(error);
  return { ...undecided, title: "Not checked", text: `${title}. ${text}` };
}

/** Admits the ticket that a code holds, and says how it went. */
export async function scan({ client, dropId, memory }: Door, password: string, code: string): Promise<Message> {
  try {
    const ticket = parseLink(code);
    const journal: Journal = {
      get: () => memory.read().unfinished[ticket.publicKey],
      set: (_step, signed) =>
        memory.change({ unfinished: { ...memory.read().unfinished, [ticket.publicKey]: signed } }),
    };
    const { verdict, ticketNumber } = await admitTicket(client, { dropId, password, ticket, journal });
    const { [ticket.publicKey]: _finished, ...unfinished } = memory.read().unfinished;
    memory.change({ unfinished });
    return { ...VERDICTS[verdict], ...(ticketNumber !== null && { text: `Ticket ${ticketNumber}` }) };
  } catch (error) {
    return failureOf(error);
  }
}
