// QR cards. The code that draws them is large, so each function loads it when it is first called.
import { giftNoteOf } from "../../client";
import { type Campaign, type CampaignDrop, deadlineOf } from "../campaign";
import { giftOf, labeller, urlOf } from "../describe";
import type { NumberedLink } from "../links";
import { posterUrlOf } from "../recipes/crowds";
import type { Card, CardGift } from "./card";
import type { CardSheets, SheetOptions } from "./sheets";

export interface CardOptions {
  /** The recipients' column to print. By default, it is a name, an email or an account. */
  label?: string;
  /** The line under the label. By default, it says what the link gives. */
  caption?: string;
  /** The deadline's zone, such as "Europe/Lisbon". By default, it is this computer's. */
  timeZone?: string;
  /** Gives every card a `gift`, as a picture needs. Otherwise only a note or a deadline does. */
  showsFunder?: boolean;
}

function cardGift(
  { funderId }: Campaign,
  drop: CampaignDrop,
  { timeZone, showsFunder }: CardOptions,
): CardGift | undefined {
  const [note, end] = [giftNoteOf(drop.spec.metadata), deadlineOf(drop)];
  if (!note && !end && !showsFunder) return undefined;
  const day = { day: "numeric", month: "short", year: "numeric" } as const;
  const deadline = end?.toLocaleString("en-GB", {
    ...day,
    hour: "2-digit",
    minute: "2-digit",
    timeZone,
    timeZoneName: "short",
  });
  return { funderId, sender: note?.sender ?? undefined, message: note?.message ?? undefined, deadline };
}

export function cardsOf(campaign: Campaign, links: NumberedLink[], options: CardOptions = {}): Card[] {
  const { label, caption } = options;
  const gifts = campaign.drops.map((drop) => cardGift(campaign, drop, options));
  const labelOf = labeller(campaign, label);
  return links.map(({ number, link }) => ({
    number,
    url: urlOf(campaign, link),
    label: labelOf(link),
    caption: caption ?? giftOf(campaign, link),
    gift: gifts[link.drop],
  }));
}

/** Makes a PDF of nine cards a page, with lines to cut along. */
export async function cardsPdf(cards: Card[], options: SheetOptions): Promise<CardSheets> {
  return (await import("./pdf")).drawSheets(cards, options);
}

/** The one card of a poster, for `posterPdf` or `cardImage`. Undefined where `posterUrlOf` is. */
export function posterCardOf(campaign: Campaign, options: Omit<CardOptions, "label"> = {}): Card | undefined {
  const [url, link] = [posterUrlOf(campaign), campaign.links[0]];
  if (url === undefined || link === undefined) return undefined;
  const [card] = cardsOf(campaign, [{ number: 1, link }], { ...options, showsFunder: true });
  return card && { ...card, url, label: "" };
}

/** Makes a PDF of one page, with the code as large as the text allows. */
export async function posterPdf(card: Card, options: SheetOptions): Promise<CardSheets> {
  return (await import("./poster")).drawPoster(card, options);
}

/** A PNG is the code alone, for an email or a design of your own. An SVG has the card's text beneath the code. */
export async function cardImage(card: Card, format: "png" | "svg"): Promise<Uint8Array> {
  const { cardPng, cardSvg } = await import("./images");
  return format === "png" ? cardPng(card) : new TextEncoder().encode(cardSvg(card));
}

/** Gives a name such as "0007-Zoë-Smith". The number keeps names apart, and no label can leave the folder. */
export function cardFileName({ number, label }: Card, highestNumber: number): string {
  const words = label.normalize("NFC").match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const name = [...words.join("-")].slice(0, 40).join("");
  return [String(number).padStart(String(highestNumber).length, "0"), name].filter(Boolean).join("-");
}
