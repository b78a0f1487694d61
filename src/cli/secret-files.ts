// Finds what must never be published. Files get renamed and saved again, so their text decides as well as their names.
import { closeSync, existsSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { keyPairOf } from "../client";

/** The names that the command gives. Cards have no text to tell them by. */
const OUR_NAMES = /\.(campaign\.json|links\.csv|cards\.pdf|cards-png|cards-svg|poster\.(pdf|png|svg))$/i;
const CAMPAIGN_FORMAT = /"format":\s*"linkdrop-campaign"/;
const KIOSK_ADDRESS = /\/kiosk-[\da-f]{40}/;
const KEY_SIZED_WORD = /(?<![a-z\d])[a-z\d]{80,88}(?![a-z\d])/gi;
const SKIPPED_FOLDERS = new Set([".git", "node_modules"]);
const BYTES_READ = 65_536;

/** A secret key ends with its own public key, which no other word of that length does. */
function isSecretKey(word: string): boolean {
  try {
    return Boolean(keyPairOf(word));
  } catch {
    return false;
  }
}

function beginsWithSecrets(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const [file, bytes] = [openSync(path, "r"), Buffer.alloc(BYTES_READ)];
  try {
    // Without its zero bytes, UTF-16 reads as any other text.
    const text = bytes.toString("latin1", 0, readSync(file, bytes)).replaceAll("\0", "");
    return (
      CAMPAIGN_FORMAT.test(text) || KIOSK_ADDRESS.test(text) || (text.match(KEY_SIZED_WORD) ?? []).some(isSecretKey)
    );
  } finally {
    closeSync(file);
  }
}

/** Gives the first campaign, list of links, set of cards or key file in a folder or beneath it. */
export function findSecretFile(folder: string): string | undefined {
  if (!existsSync(folder)) return undefined;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (OUR_NAMES.test(entry.name) || beginsWithSecrets(path)) return path;
    const found = entry.isDirectory() && !SKIPPED_FOLDERS.has(entry.name) && findSecretFile(path);
    if (found) return found;
  }
  return undefined;
}
