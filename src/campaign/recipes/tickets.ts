// Tickets: the door scans each one once, and then the same link gives NEAR and a POAP.
import { randomBytes } from "@noble/hashes/utils.js";
import { createEvent, doorUrl, type EventSpec, newDropId, quoteDrop, quoteEvent, ticketDropFor } from "../../client";
import type { Campaign } from "../campaign";
import { CampaignError } from "../errors";
import { LOCALNET } from "../localnet";
import { refuseRowsWith } from "../recipients/audience";
import type { Draft, DraftContext, FundDrop, Recipe } from "./recipe";

export interface TicketOptions {
  /** The event's name. */
  event?: string;
  /** Shown on the ticket, such as when and where. */
  details?: string;
  /** For each guest who came, such as "0.1 NEAR". */
  near?: string;
  /** The POAP contract. */
  poap?: string;
  poapTitle?: string;
  poapDescription?: string;
  poapImage?: string;
  /** The door's password. By default, it is a random one. */
  password?: string;
  /** How often each ticket can be handed on. */
  movesPerLink?: number;
  /** Funds only the gas that a claim needs. */
  lean?: boolean;
}

/** It leaves out the characters that are mistaken for one another. Sixteen of the rest make 79 bits. */
const PASSWORD_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789";
const SHORTEST_PASSWORD = 12;
const ADMISSION_USES = [1];

export function ticketRecipe(options: TicketOptions): Recipe {
  const { event: name, details, near, poap, poapTitle, poapDescription, poapImage, password } = options;
  const { movesPerLink, lean } = options;
  return {
    kind: "tickets",
    needsPage: true,
    request: { name, details, near, poap, poapTitle, poapDescription, poapImage, password, movesPerLink, lean },
    draft: (context) => draftTickets(options, context),
  };
}

async function draftTickets(
  options: TicketOptions,
  { client, network, audience, target }: DraftContext,
): Promise<Draft> {
  const { event: name, details, near, password = randomPassword() } = options;
  const contractId = options.poap ?? (network === "localnet" ? LOCALNET.poapId : undefined);
  if (name === undefined) throw new CampaignError("BadArgument", "The event needs a name.", { reason: "EventUnnamed" });
  if (contractId === undefined) {
    throw new CampaignError("BadArgument", "Tickets need a POAP contract.", { reason: "PoapMissing" });
  }
  if (target.template !== undefined) {
    const message = "Tickets need a page, because the door scanner is beside the claim page.";
    throw new CampaignError("NoTarget", message, { reason: "TicketsNeedPage" });
  }
  if (password.length < SHORTEST_PASSWORD) {
    const why = "its hashes are public, so a guest could guess a short one and admit themselves";
    throw new CampaignError("BadArgument", `The password needs ${SHORTEST_PASSWORD} characters or more: ${why}.`, {
      option: "password",
    });
  }
  refuseRowsWith(audience, ["amount", "token", "nft"], "every ticket gives the same");
  refuseRowsWith(audience, ["account"], "a ticket cannot be tied to one");

  const poap = { contractId, title: options.poapTitle, description: options.poapDescription, media: options.poapImage };
  const event = { name, details, near, poap, movesPerLink: options.movesPerLink };
  const spec = { ...(await ticketDropFor(client, event)), ...(options.lean && { claimGas: "lean" }) };
  const empty = { dropId: newDropId(), links: [] };
  const withSeries = await quoteEvent(client, { ...empty, event, password, drop: spec });
  const without = await quoteDrop(client, { ...empty, drop: spec });
  return {
    drops: [{ spec }],
    password,
    passwordUses: ADMISSION_USES,
    title: name,
    gift: near === undefined ? "entry, then a POAP" : `entry, then ${near} + a POAP`,
    details: { event },
    setUpCost: withSeries.total - without.total,
  };
}

function randomPassword(): string {
  let characters = "";
  // A number past the alphabet's end is thrown away, so that every character is as likely as any other.
  while (characters.length < 16) characters += PASSWORD_ALPHABET.charAt((randomBytes(1)[0] ?? 0) % 32);
  return characters.replace(/.{4}(?=.)/g, "$&-");
}

export const fundTickets: FundDrop = (client, { dropId, drop, links, journal, onProgress }, { campaign }) => {
  const { details, password = "" } = campaign;
  return createEvent(client, {
    dropId,
    drop,
    links,
    journal,
    onProgress,
    event: details?.event as EventSpec,
    password,
  });
};

/** The address of a ticket campaign's door scanner, if its links open on a page. */
export function doorUrlOf({ target: { page }, contractId, drops }: Campaign): string | undefined {
  return page && doorUrl({ page, contractId, dropId: drops[0]?.id ?? "" });
}
