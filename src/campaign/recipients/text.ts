import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { CommandError } from "../../cli/errors";
import { readBytes } from "../../cli/files";

export interface TextFile {
  text: string;
  /** Set when the encoding is a guess, which the user has to be told. */
  notice?: string;
}

const MAX_MEGABYTES = 50;

/** Longest first: the mark of UTF-32LE begins with that of UTF-16LE. */
const BYTE_ORDER_MARKS = [
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["efbbbf", "utf-8"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;
const WORKBOOK_SIGNATURES = ["504b0304", "d0cf11e0"];
const SAVE_AS_UTF8 = 'Save it as "CSV UTF-8", or name its encoding, such as --encoding windows-1251 or shift_jis.';

/** Reads a file that a person saved, in whatever encoding, with every line ending as "\n". */
export function readTextFile(path: string, encoding?: string): TextFile {
  const bytes = readBytes(path, MAX_MEGABYTES);
  const start = bytes.subarray(0, 4).toString("hex");
  if (WORKBOOK_SIGNATURES.includes(start)) {
    throw new CommandError("NotText", `${path} is a workbook or an archive, not text. Save the sheet as CSV.`);
  }
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  const known = marked ?? encoding ?? unmarkedUnicode(bytes);
  if (known === undefined) return guessWestern(path, decode(bytes, "windows-1252"));

  const text = decode(bytes, known);
  const undecodable = known === "utf-8" && isUtf8(bytes) ? /\0/ : /[\0\ufffd]/;
  const bad = findLine(text, undecodable);
  if (bad) throw new CommandError("WrongEncoding", `${path}, line ${bad.number} is not ${known} text. ${SAVE_AS_UTF8}`);
  return { text };
}

function decode(bytes: Buffer, encoding: string): string {
  if (!iconv.encodingExists(encoding)) {
    throw new CommandError("UnknownEncoding", `--encoding ${String(encoding)} is unknown. Try windows-1252 or gbk.`);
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
function guessWestern(path: string, text: string): TextFile {
  const foreign = findLine(text, /[\x80-\uffff]{3}|[\0\ufffd]|[a-z](?![\xa0’´·–—])[^\p{L}\0-\x7f][a-z]/iu);
  if (foreign) {
    throw new CommandError("WrongEncoding", `${path}, line ${foreign.number} is not UTF-8 text. ${SAVE_AS_UTF8}`);
  }
  const sample = findLine(text, /[\x80-\uffff]/);
  const shown = sample ? `, so line ${sample.number} reads "${sample.text.slice(0, 60)}"` : "";
  return {
    text,
    notice: `${path} is not UTF-8. It was read as windows-1252${shown}. If that is wrong, use --encoding.`,
  };
}

function findLine(text: string, pattern: RegExp): { number: number; text: string } | undefined {
  if (!pattern.test(text)) return undefined;
  const lines = text.split("\n");
  const index = lines.findIndex((line) => pattern.test(line));
  return { number: index + 1, text: lines[index] ?? "" };
}
