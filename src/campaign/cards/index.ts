// QR cards. The code that draws them is large, so each function loads it when it is first called.
import type { Campaign } from "../campaign";
import { giftOf, labeller, urlOf } from "../describe";
import type { NumberedLink } from "../links";
import type { Card } from "./card";
import type { CardSheets, SheetOptions } from "./pdf";

export interface CardOptions {
  /** The recipients' column to print. By default, it is a name, an email or an account. */
  label?: string;
  /** The line under the label. By default, it says what the link gives. */
  caption?: string;
}

export function cardsOf(campaign: Campaign, links: NumberedLink[], { label, caption }: CardOptions = {}): Card[] {
  const labelOf = labeller(campaign, label);
  return links.map(({ number, link }) => ({
    number,
    url: urlOf(campaign, link),
    label: labelOf(link),
    caption: caption ?? giftOf(campaign, link),
  }));
}

/** Makes a PDF of nine cards a page, with lines to cut along. */
export async function cardsPdf(cards: Card[], options: SheetOptions): Promise<CardSheets> {
  return (await import("./pdf")).drawSheets(cards, options);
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
