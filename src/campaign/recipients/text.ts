// iconv-lite works on Buffers. In a browser, this import is the npm package of that name.
// eslint-disable-next-line import-x/no-nodejs-modules
import { Buffer } from "buffer";
import iconv from "iconv-lite";
import { CampaignError, fileTooLargeError } from "../errors";
import type { CampaignWarning } from "../warnings";
import { MAX_TEXT_MEGABYTES } from "./audience";

export interface RecipientsFile {
  /** What messages call the file. */
  name: string;
  bytes: Uint8Array;
}

interface DecodedText {
  text: string;
  /** It is set when the encoding is a guess, which the user has to be told. */
  warning?: CampaignWarning;
}

/** Longest first: the mark of UTF-32LE begins with that of UTF-16LE. */
const BYTE_ORDER_MARKS = [
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["efbbbf", "utf-8"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;
const UTF8_PIECE_BYTES = 65_536;
/** A zip file, as .xlsx is, and the container of .xls files. */
const ARCHIVE_SIGNATURES = ["504b0304", "d0cf11e0"];

export const isArchive = (bytes: Uint8Array) =>
  ARCHIVE_SIGNATURES.includes(Buffer.from(bytes.slice(0, 4)).toString("hex"));

/** Decodes a file that a person saved, in whatever encoding, with every line ending as "\n". */
export function decodeText({ name: file, bytes: given }: RecipientsFile, encoding?: string): DecodedText {
  if (given.length > MAX_TEXT_MEGABYTES * 1e6) throw fileTooLargeError(file, MAX_TEXT_MEGABYTES);
  const bytes = Buffer.from(given.buffer, given.byteOffset, given.length);
  const start = bytes.toString("hex", 0, 4);
  if (isArchive(bytes)) throw new CampaignError("NotText", `${file} is a workbook or an archive, not text.`, { file });
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  const known = marked ?? encoding ?? unmarkedUnicode(bytes);
  if (known === undefined) return guessWestern(file, decode(bytes, "windows-1252"));

  const text = decode(bytes, known);
  // Valid UTF-8 may hold the replacement character itself. Anywhere else, it marks bytes that could not be decoded.
  const undecodable = known === "utf-8" && isUtf8(bytes) ? /\0/ : /[\0\ufffd]/;
  const bad = findLine(text, undecodable);
  if (bad) throw wrongEncoding(file, bad.number, known);
  return { text };
}

function wrongEncoding(file: string, line: number, encoding: string): CampaignError {
  return new CampaignError("WrongEncoding", `${file}, line ${line} is not ${encoding} text.`, {
    reason: "EncodingUnclear",
    file,
  });
}

/** It decodes a piece at a time, so that checking a large file takes little memory. */
function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  try {
    for (let start = 0; start < bytes.length; start += UTF8_PIECE_BYTES) {
      decoder.decode(bytes.subarray(start, start + UTF8_PIECE_BYTES), { stream: true });
    }
    decoder.decode();
    return true;
  } catch {
    return false;
  }
}

function decode(bytes: Buffer, encoding: string): string {
  if (!iconv.encodingExists(encoding)) {
    throw new CampaignError("UnknownEncoding", `${String(encoding)} is unknown. Try windows-1252 or gbk.`, {
      reason: "BadValue",
      option: "encoding",
    });
  }
  return (
    iconv
      .decode(bytes, encoding)
      .replace(/\r+\n?/g, (breaks) => (breaks.endsWith("\n") ? "\n" : "\n".repeat(breaks.length)))
      // Files that were joined keep their marks, and DOS tools end a file with Ctrl-Z.
      // eslint-disable-next-line no-control-regex
      .replace(/\ufeff|\x1a\n*$/g, "")
  );
}

function unmarkedUnicode(bytes: Buffer): string | undefined {
  // In UTF-16, every ASCII character has a zero byte on the same side.
  const sample = bytes.subarray(0, 400);
  const zeros = (side: number) => sample.filter((byte, i) => byte === 0 && i % 2 === side).length;
  if (zeros(0) + zeros(1) > sample.length / 16) return zeros(1) > zeros(0) ? "utf-16le" : "utf-16be";
  return isUtf8(bytes) ? "utf-8" : undefined;
}

/** Western text has an accent here and there. Whole words of them, or symbols inside words, mean another code page. */
function guessWestern(file: string, text: string): DecodedText {
  // The pattern must heed case: otherwise "s" and "k" count as letters beyond ASCII.
  const foreign = findLine(text, /[\x80-\uffff]{3}|[\0\ufffd]|[A-Za-z](?![\xa0’´·–—])[^\p{L}\0-\x7f][A-Za-z]/u);
  if (foreign) throw wrongEncoding(file, foreign.number, "UTF-8");
  const sample = findLine(text, /[\x80-\uffff]/);
  const shown = sample ? `, so line ${sample.number} reads "${sample.text.slice(0, 60)}"` : "";
  const message = `${file} is not UTF-8. It was read as windows-1252${shown}.`;
  return { text, warning: { code: "EncodingGuessed", message } };
}

function findLine(text: string, pattern: RegExp): { number: number; text: string } | undefined {
  const at = text.search(pattern);
  if (at < 0) return undefined;
  let [number, start] = [1, 0];
  for (let end; (end = text.indexOf("\n", start)) >= 0 && end < at; start = end + 1) number++;
  return { number, text: text.slice(start, start + 200).split("\n")[0] ?? "" };
}
