import QRCode from "qrcode";
import { CampaignError } from "../errors";

export interface Card {
  /** The link's number in its campaign. */
  number: number;
  url: string;
  /** Whom the card is for. It may be empty. */
  label: string;
  /** What the link holds. */
  caption: string;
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

/** Text for one printed line: no line breaks, control characters or halves of a character. */
export function oneLine(text: string): string {
  return text
    .normalize("NFC")
    .replace(/[\s\p{Cc}\p{Cs}\ufffe\uffff]+/gu, " ")
    .trim();
}

const segmenter = new Intl.Segmenter();

/** Characters as a reader counts them: a letter with its accents, or a whole emoji. */
export function graphemes(text: string): string[] {
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}
