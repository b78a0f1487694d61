import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { sha256 } from "../protocol/hash";

const DIGEST_BYTES = 32;
const MAX_ENTRIES = 40;

/** Returns the bytes kept at `path`, or makes and keeps them. A cache that is damaged or read-only only costs time. */
export function cachedOnDisk(path: string, make: () => Buffer): Buffer {
  try {
    const file = readFileSync(path);
    const bytes = file.subarray(DIGEST_BYTES);
    if (sha256(bytes).equals(file.subarray(0, DIGEST_BYTES))) return bytes;
  } catch {
    // Not there yet.
  }
  const bytes = make();
  try {
    mkdirSync(dirname(path), { recursive: true });
    // Several chains may be writing the same entry.
    writeFileSync(`${path}.${process.pid}`, Buffer.concat([sha256(bytes), bytes]));
    renameSync(`${path}.${process.pid}`, path);
    dropOldest(dirname(path));
  } catch {
    // The next process makes them again.
  }
  return bytes;
}

/** Each rebuild of a contract adds an entry of a few megabytes. */
function dropOldest(folder: string): void {
  const entries = readdirSync(folder).map((name) => ({ name, written: statSync(join(folder, name)).mtimeMs }));
  for (const { name } of entries.sort((a, b) => b.written - a.written).slice(MAX_ENTRIES)) rmSync(join(folder, name));
}
