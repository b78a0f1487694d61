import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { CommandError, EXIT, systemCode } from "./errors";
import { fileError, OWNER_ONLY, removeDrafts } from "./files";

/** In a container every run has the same process id, so the id alone does not show that a marker is live. */
const heldHere = new Set<string>();

/**
 * Runs `work` while no other command can change the campaign.
 *
 * Each run leaves a marker that names its process, and only then looks for others. So two runs can never both go
 * on, and a killed run's marker is removed without the race that taking over a shared lock file has.
 */
export async function withLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  const folder = dirname(path);
  const prefix = `${basename(path)}.lock.`;
  const host = hostname().replace(/[^\w-]/g, "_");
  const mine = `${prefix}${host}.${process.pid}.${randomUUID().slice(0, 8)}`;
  try {
    writeFileSync(join(folder, mine), "", { flag: "wx", mode: OWNER_ONLY });
  } catch (error) {
    throw fileError("write", path, error);
  }
  heldHere.add(mine);
  try {
    for (const name of readdirSync(folder)) {
      if (!name.startsWith(prefix) || name === mine) continue;
      const [otherHost, pid] = name.slice(prefix.length).split(".");
      const isLive = Number(pid) === process.pid ? heldHere.has(name) : isRunning(Number(pid));
      if (otherHost !== host || isLive) {
        const advice = `Wait for it to end. If it is not running, delete ${join(folder, name)}.`;
        throw new CommandError(
          "CampaignBusy",
          `${path} is in use by process ${pid} on ${otherHost}. ${advice}`,
          EXIT.busy,
        );
      }
      rmSync(join(folder, name), { force: true });
    }
    removeDrafts(path);
    return await work();
  } finally {
    heldHere.delete(mine);
    rmSync(join(folder, mine), { force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) !== "ESRCH";
  }
  return !isZombie(pid);
}

/** In a container with no init process, a killed run stays in the process table for ever. */
function isZombie(pid: number): boolean {
  try {
    return /\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
