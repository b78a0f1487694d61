import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { sha256 } from "../protocol/hash";

const DIGEST_BYTES = 32;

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
  } catch {
    // The next process makes them again.
  }
  return bytes;
}
