import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { CampaignError, type StoredFile } from "../campaign";
import { fileExistsError, fileTooLargeError, messageOf } from "../campaign/errors";
import { MAX_TEXT_MEGABYTES } from "../campaign/recipients/audience";
import { decodeText } from "../campaign/recipients/text";
import { CommandError, systemCode } from "./errors";

export const OWNER_ONLY = 0o600;

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "part of that path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission was denied",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
};

export function fileError(verb: "read" | "write", path: string, error: unknown): CommandError {
  const reason = REASONS[systemCode(error) ?? ""] ?? messageOf(error);
  return new CommandError(verb === "read" ? "CannotRead" : "CannotWrite", `Cannot ${verb} ${path}: ${reason}.`);
}

export function readBytes(path: string, maxMegabytes = 400): Buffer {
  try {
    if (fs.statSync(path).size <= maxMegabytes * 1e6) return fs.readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
  throw fileTooLargeError(path, maxMegabytes);
}

/** Reads a file that a person saved, in whatever encoding. */
export function readText(path: string): string {
  return decodeText({ name: path, bytes: readBytes(path, MAX_TEXT_MEGABYTES) }).text;
}

/** A private file whose every change is on the disk before the call resolves. */
export function diskFile(path: string): StoredFile {
  let isNameFlushed = false;
  return {
    name: path,
    read: async () => (fs.existsSync(path) ? readBytes(path).toString("utf8") : undefined),
    write: async (text, options) => writePrivate(path, text, options),
    async append(text) {
      try {
        fs.appendFileSync(path, text, { mode: OWNER_ONLY, flush: true });
        if (!isNameFlushed) flushFolder(dirname(path));
        isNameFlushed = true;
      } catch (error) {
        throw fileError("write", path, error);
      }
    },
    async remove() {
      fs.rmSync(path, { force: true });
      isNameFlushed = false;
    },
  };
}

export function makePrivateFolder(path: string): void {
  try {
    fs.mkdirSync(path, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Writes a file that only its owner can read. It appears whole or not at all, and is on the disk on return. */
export function writePrivate(path: string, content: string | Uint8Array, { replace }: { replace: boolean }): void {
  const draft = `${path}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    fs.writeFileSync(draft, content, { mode: OWNER_ONLY, flag: "wx", flush: true });
    if (replace) fs.renameSync(draft, path);
    else publishNew(draft, path);
    flushFolder(dirname(path));
  } catch (error) {
    throw error instanceof CampaignError ? error : fileError("write", path, error);
  } finally {
    if (fs.existsSync(draft)) fs.rmSync(draft);
  }
}

/** A kill during `writePrivate` leaves a copy of the secrets behind. Call this only while no one else is writing. */
export function removeDrafts(path: string): void {
  for (const name of fs.readdirSync(dirname(path))) {
    if (/^(.*)\.[\da-f]{8}\.tmp$/s.exec(name)?.[1] === basename(path)) fs.rmSync(join(dirname(path), name));
  }
}

/** Unlike a rename, a hard link fails if the name is taken. */
function publishNew(draft: string, path: string): void {
  try {
    fs.linkSync(draft, path);
  } catch {
    if (fs.existsSync(path)) throw fileExistsError(path);
    // FAT and some network drives have no hard links.
    fs.renameSync(draft, path);
  }
}

/** Makes a new name survive a power cut. Windows cannot open a folder, and does not need to. */
function flushFolder(path: string): void {
  if (process.platform === "win32") return;
  const folder = fs.openSync(path, "r");
  try {
    fs.fsyncSync(folder);
  } catch (error) {
    if (systemCode(error) !== "EINVAL") throw error;
  } finally {
    fs.closeSync(folder);
  }
}
