// Files that several builds may want at once.
import { createHash } from "node:crypto";
import { linkSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export function digest(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 24);
}

const hasCode = (error: unknown, code: string) => (error as NodeJS.ErrnoException).code === code;

export function readIfPresent(path: string): Buffer | null {
  try {
    return readFileSync(path);
  } catch (error) {
    if (hasCode(error, "ENOENT")) return null;
    throw error;
  }
}

/** A reader sees the old file or the new one, never a part. */
export function writeAtomically(path: string, contents: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, contents);
  renameSync(draft, path);
}

/** Runs `work` while no other process does so under the same path. A dead process's lock is taken over. */
export async function withLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  const lock = `${path}.lock`;
  while (!tryLock(lock)) await sleep(100);
  try {
    return await work();
  } finally {
    rmSync(lock, { force: true });
  }
}

function tryLock(lock: string): boolean {
  // Linking creates the lock and its contents in one step.
  const claim = `${lock}.${process.pid}`;
  writeAtomically(claim, String(process.pid));
  try {
    linkSync(claim, lock);
    return true;
  } catch (error) {
    if (!hasCode(error, "EEXIST")) throw error;
    const holder = readIfPresent(lock);
    if (holder !== null && !isRunning(Number(holder))) rmSync(lock, { force: true });
    return false;
  } finally {
    rmSync(claim);
  }
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, "EPERM");
  }
}

/** The contents of `path`, made once by `create`. The path must name everything that the contents depend on. */
export async function cachedFile(path: string, create: () => Promise<Uint8Array>): Promise<Uint8Array> {
  return (
    readIfPresent(path) ??
    withLock(path, async () => {
      const madeMeanwhile = readIfPresent(path);
      if (madeMeanwhile) return madeMeanwhile;
      const contents = await create();
      writeAtomically(path, contents);
      return contents;
    })
  );
}
