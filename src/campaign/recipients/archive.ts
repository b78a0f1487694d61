// Looks at a workbook from outside, before the library that unpacks all of it is given it.
import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { CampaignError } from "../errors";
import type { RecipientsFile } from "./text";

export const MAX_UNPACKED_MEGABYTES = 100;
/** A piece unpacks to at most a thousand times its size. */
const PIECE_BYTES = 16_384;

const SAVE_AS = "save it as an Excel workbook (.xlsx) or as CSV";
const OTHER_FORMATS = [
  [/^content\.xml$/, `is an OpenDocument file (.ods). In LibreOffice, choose File > Save As, and ${SAVE_AS}.`],
  [/\.iwa$|(^|\/)Index\.zip$|^index\.xml/, "is a Numbers file. In Numbers, choose File > Export To > Excel."],
  [/^xl\/workbook\.bin$/, `is a binary workbook (.xlsb). In Excel, choose File > Save As, and ${SAVE_AS}.`],
] as const;

const unreadable = (file: string, problem: string) => new CampaignError("NotText", `${file} ${problem}`, { file });

export const damagedError = (file: string) =>
  unreadable(file, `is a workbook that is damaged or cut short. Download it again, or open it and ${SAVE_AS}.`);

/** Refuses whatever is not an .xlsx file within the limit of size. */
export function checkArchive({ name: file, bytes }: RecipientsFile): void {
  if (bytes[0] !== 0x50) {
    const advice = `In Excel, choose File > Save As, and ${SAVE_AS}, with no password.`;
    throw unreadable(file, `is an old Excel workbook (.xls), or one with a password. ${advice}`);
  }
  const parts = listParts(file, bytes);
  const has = (pattern: RegExp) => parts.some(({ name }) => pattern.test(name));
  const other = OTHER_FORMATS.find(([pattern]) => has(pattern));
  if (other) throw unreadable(file, other[1]);
  if (!has(/^\/?xl[/\\]/i)) throw unreadable(file, `is an archive or a document. Open the list in it, and ${SAVE_AS}.`);

  const most = MAX_UNPACKED_MEGABYTES * 1e6;
  if (parts.reduce((sum, { size }) => sum + size, 0) > most || unpacksPast(bytes, most)) {
    const advice = "Copy the list alone into a new workbook, or save it as CSV.";
    const message = `${file} unpacks to more than the limit of ${MAX_UNPACKED_MEGABYTES} MB. ${advice}`;
    throw new CampaignError("FileTooLarge", message, { file });
  }
}

function listParts(file: string, bytes: Uint8Array) {
  const parts: { name: string; size: number }[] = [];
  try {
    unzipSync(bytes, {
      filter({ name, originalSize }) {
        parts.push({ name, size: originalSize });
        return false;
      },
    });
  } catch {
    throw damagedError(file);
  }
  return parts;
}

/** The sizes that an archive states may be wrong, so this counts the bytes, and keeps none. */
function unpacksPast(bytes: Uint8Array, most: number): boolean {
  let size = 0;
  const unzip = new Unzip((part) => {
    part.ondata = (error, piece) => (size += error ? 0 : piece.length);
    part.start();
  });
  unzip.register(UnzipInflate);
  try {
    for (let at = 0; at < bytes.length && size <= most; at += PIECE_BYTES) {
      unzip.push(bytes.subarray(at, at + PIECE_BYTES));
    }
  } catch {
    // Damage is for the reader to report.
  }
  return size > most;
}
