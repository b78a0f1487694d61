import QRCode from "qrcode";
import { CampaignError } from "../errors";

/** A PNG or JPEG file. */
export interface Picture {
  /** What an error calls the file. */
  name: string;
  bytes: Uint8Array;
}

export interface Card {
  /** The link's number in its campaign. */
  number: number;
  url: string;
  /** Whom the card is for. It may be empty. */
  label: string;
  /** What the link holds. */
  caption: string;
  /** Without it, the card shows only its label and caption. */
  gift?: CardGift;
}

/** Anyone can write any sender or message, so a card that shows them also shows the account that paid. */
export interface CardGift {
  funderId: string;
  sender?: string;
  message?: string;
  deadline?: string;
}

/** A .ttf, .otf or .ttc file. */
export interface Font {
  /** What an error calls the file. */
  name: string;
  bytes: Uint8Array;
}

/** The blank border that scanners need, in modules. */
export const QUIET_ZONE = 4;

export interface Code {
  /** Modules along one side, without the quiet zone. */
  size: number;
  /** Horizontal runs of dark modules. */
  bars: { x: number; y: number; length: number }[];
}

export function encode(url: string): Code {
  const { size, data } = modulesOf(url);
  const bars: Code["bars"] = [];
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const start = x;
      while (x < size && data[y * size + x]) x++;
      if (x > start) bars.push({ x: start, y, length: x - start });
    }
  }
  return { size, bars };
}

function modulesOf(url: string): QRCode.BitMatrix {
  try {
    return QRCode.create([{ mode: "byte", data: new TextEncoder().encode(url) }], { errorCorrectionLevel: "M" })
      .modules;
  } catch {
    throw new CampaignError("LinkTooLong", `A link of ${url.length} characters does not fit in a QR code.`);
  }
}

/** Text for one printed line: no line breaks, control characters, halves of a character or towers of accents. */
export function oneLine(text: string): string {
  return text
    .normalize("NFC")
    .replace(/[\s\p{Cc}\p{Cs}\ufffe\uffff]+/gu, " ")
    .replace(/(\p{M}{4})\p{M}+/gu, "$1")
    .trim();
}

const segmenter = new Intl.Segmenter();

/** Characters as a reader counts them: a letter with its accents, or a whole emoji. */
export function graphemes(text: string): string[] {
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

/** Breaks text into lines that `fit`, at a space where there is one. */
export function wrap(text: string, fits: (line: string) => boolean): string[] {
  const lines: string[] = [];
  let line = "";
  for (const character of graphemes(oneLine(text))) {
    if (line !== "" && character !== " " && !fits(line + character)) {
      const end = line.lastIndexOf(" ") + 1 || line.length;
      lines.push(line.slice(0, end).trim());
      line = line.slice(end);
    }
    line += character;
  }
  return line === "" ? lines : [...lines, line];
}

/** A gift's texts, in the order in which every card shows them. */
export const giftTexts = ({ message, sender, funderId, deadline }: CardGift) => ({
  message: message ? `“${message}”` : "",
  sender: sender ? `From ${sender}` : "",
  funder: `Paid for by ${funderId}`,
  deadline: deadline ? `Claim by ${deadline}` : "",
});
