import type { DropInfo } from "../../contracts/linkdrop/wire/index";
import {
  POAP_LIMITS,
  POAP_MINT_CALL,
  POAP_MINT_FIELDS,
  POAP_STORAGE_BYTES,
  type Series,
} from "../../contracts/poap/wire";
import { formatNear, TGAS, type NearAmount } from "../amounts";
import { signerOf, type Client } from "../client";
import { viewContract } from "../contract";
import { createDrop, type AddLinksParameters } from "../drops/create";
import { account, moveCount } from "../drops/describe";
import { invalid, objectOf, text, type Reader } from "../drops/fields";
import { hasFeature } from "../drops/funding";
import { quoteDrop, type DropQuote } from "../drops/quote";
import type { DropSpec, LinkSpec, RulesSpec } from "../drops/spec";
import { LinkdropError, nullOn } from "../errors";
import { encodeJson } from "../json";
import { callPlan } from "../near/actions";
import { view } from "../near/query";
import { reconcile } from "../near/transact";
import { ADMISSION_USE, EVENT_LIMITS, eventMetadata } from "./event";

/** Plain JSON, so it can be kept in a file. */
export interface EventSpec {
  name: string;
  /** Shown on the ticket, such as when and where. */
  details?: string;
  /** The gift's NEAR. */
  near?: NearAmount;
  /** How often each ticket can be handed on. */
  movesPerLink?: number;
  poap: {
    /** A POAP contract that has approved the linkdrop contract as a minter. */
    contractId: string;
    /** The event's name unless given. */
    title?: string;
    description?: string;
    /** An https address or a data URL of an image. */
    media?: string;
  };
}

export interface QuoteEventParameters {
  /** From `newDropId`. It also names the POAP series. */
  dropId: string;
  event: EventSpec;
  links: readonly Pick<LinkSpec, "publicKey" | "metadata">[];
  /** For the door. Its hashes are public, so it must be too long to guess. */
  password: string;
  /** What `ticketDropFor` gave when the event was planned. By default it is asked again. */
  drop?: DropSpec;
}

export type CreateEventParameters = QuoteEventParameters & Pick<AddLinksParameters, "journal" | "onProgress">;

const YOCTO_PER_BYTE = 10n ** 19n;
const SERIES_GAS = 100n * TGAS;
const MINT_TRIES = 3;

const words =
  (most: number): Reader<string> =>
  (value, path) => {
    const given = text(value, path);
    if (given.trim() === "" || [...given].length > most) throw invalid(path, `text of 1 to ${most} characters`);
    return given;
  };

const picture: Reader<string> = (value, path) => {
  if (/^(https:\/\/|data:image\/)/.test(text(value, path))) return text(value, path);
  throw invalid(path, "an https address or a data URL of an image");
};

const poapSpec = objectOf((fields) => ({
  contractId: fields.required("contractId", account),
  title: fields.optional("title", words(200)),
  description: fields.optional("description", words(2000)),
  media: fields.optional("media", picture),
}));

const eventSpec = objectOf((fields): EventSpec => ({
  name: fields.required("name", words(EVENT_LIMITS.nameCharacters)),
  details: fields.optional("details", words(EVENT_LIMITS.detailsCharacters)),
  near: fields.optional("near", text),
  movesPerLink: fields.optional("movesPerLink", moveCount),
  poap: fields.required("poap", poapSpec),
}));

/** The drop that an event is. `rules` are for the use that mints the POAP. */
export function ticketDrop(spec: EventSpec, rules: Pick<RulesSpec, "proveAccount" | "maxTries"> = {}): DropSpec {
  const event = eventSpec(spec, "event");
  const mint = {
    receiverId: event.poap.contractId,
    method: POAP_MINT_CALL.method_name,
    deposit: `${POAP_MINT_CALL.attached_deposit} yoctoNEAR`,
    gas: `${POAP_MINT_CALL.attached_gas} gas`,
    inject: {
      accountId: POAP_MINT_FIELDS.account_id_field,
      dropId: POAP_MINT_FIELDS.drop_id_field,
      funderId: POAP_MINT_FIELDS.funder_id_field,
    },
  };
  return {
    metadata: eventMetadata(event),
    ...(event.movesPerLink ? { movesPerLink: event.movesPerLink } : {}),
    uses: [{ only: "existing-account" }, { near: event.near, calls: [mint], ...rules }],
  };
}

/** The same for the client's contract. Where that allows it, neither a mistyped name nor a failed mint costs a guest the POAP. */
export async function ticketDropFor(client: Client, spec: EventSpec): Promise<DropSpec> {
  const plain = ticketDrop(spec);
  const settings = await viewContract(client, "get_settings", {});
  const hasBoth = hasFeature(settings, "prove_account") && hasFeature(settings, "max_tries");
  return hasBoth ? ticketDrop(spec, { proveAccount: true, maxTries: MINT_TRIES }) : plain;
}

/** Links as an event needs them, also for `addLinks`. Without the password, a guest could admit themselves. */
export function ticketLinks({ links, password }: Pick<QuoteEventParameters, "links" | "password">): LinkSpec[] {
  return links.map(({ publicKey, metadata }) => ({ publicKey, metadata, password, passwordUses: [ADMISSION_USE] }));
}

/** The call that makes the event's series, or null if the funder has made it already. */
async function planSeries(client: Client, { dropId, event }: QuoteEventParameters) {
  const { contractId, title = event.name, description, media } = event.poap;
  const metadata = { title, description, media };
  const bytes = encodeJson(metadata).length;
  if (!/^[1-9]\d*$/.test(dropId) || !Number.isSafeInteger(Number(dropId))) {
    throw invalid("dropId", "a number below 2^53, as newDropId gives");
  }
  if (bytes > POAP_LIMITS.metadataBytes) {
    throw invalid("event.poap", `at most ${POAP_LIMITS.metadataBytes} bytes: put a larger picture on the web`);
  }
  const [isMinter, series] = await Promise.all([
    view(client, { contractId, method: "is_approved_minter", args: { account_id: client.contractId } }),
    view<Series>(client, { contractId, method: "get_series_info", args: { mint_id: dropId } }).catch(
      nullOn("UnknownSeries"),
    ),
  ]);
  if (isMinter !== true) {
    const message = `${contractId} would mint no POAP: its owner has not approved ${client.contractId} as a minter.`;
    throw new LinkdropError("NotAMinter", message, { contractId });
  }
  if (series && series.owner_id !== signerOf(client).accountId) {
    throw new LinkdropError("MintIdTaken", `${series.owner_id} already has a POAP series for drop id ${dropId}.`);
  }
  if (series) return null;
  const deposit = BigInt(bytes + POAP_STORAGE_BYTES.seriesBeyondMetadata) * YOCTO_PER_BYTE;
  return { method: "create_series", args: { mint_id: dropId, metadata }, gas: SERIES_GAS, deposit };
}

/** As `quoteDrop`, with the most that the series' storage can cost. That part does not come back. */
export async function quoteEvent(client: Client, parameters: QuoteEventParameters): Promise<DropQuote> {
  const drop = parameters.drop ?? (await ticketDropFor(client, parameters.event));
  const seriesCost = (await planSeries(client, parameters))?.deposit ?? 0n;
  const quote = await quoteDrop(client, { dropId: parameters.dropId, drop, links: ticketLinks(parameters) });
  const total = quote.total + seriesCost;
  const needed = total + quote.gasReserve;
  const shortfall = new LinkdropError(
    "NotEnoughBalance",
    `${signerOf(client).accountId} has ${formatNear(quote.available, { places: 4 })} and needs ${formatNear(needed, { places: 4, round: "up" })}, gas included.`,
    { held: `${quote.available}`, needed: `${needed}` },
  );
  return {
    ...quote,
    items: { ...quote.items, storage: quote.items.storage + seriesCost },
    total,
    shortfalls: quote.available < needed ? [shortfall] : [],
  };
}

/**
 * Creates the POAP series and then the tickets. In that order, nobody who sees the drop's id can take its series.
 * Called again with the same parameters, it does what is left.
 */
export async function createEvent(client: Client, parameters: CreateEventParameters): Promise<DropInfo> {
  const { dropId, event, journal, onProgress } = parameters;
  const drop = parameters.drop ?? (await ticketDropFor(client, event));
  await reconcile(client, {
    journal,
    step: "series",
    async plan() {
      const call = await planSeries(client, parameters);
      if (!call) return null;
      const [shortfall] = (await quoteEvent(client, { ...parameters, drop })).shortfalls;
      if (shortfall) throw shortfall;
      return callPlan(event.poap.contractId, call);
    },
  });
  return createDrop(client, { dropId, drop, links: ticketLinks(parameters), journal, onProgress });
}
