// A campaign's files on a disk that can be copied, and runs that can be killed at any request or write.
import { clientFor, retryAtBlockPace } from "../client/clients.js";

const NAME = "party";

/** A disk is a Map from names to texts. `survive` is awaited before and after every change. */
export function storeOn(disk, survive = async () => {}) {
  const file = (name) => {
    async function change(apply) {
      await survive();
      apply();
      await survive();
    }
    return {
      name,
      read: async () => disk.get(name),
      write: (text) => change(() => disk.set(name, text)),
      append: (text) => change(() => disk.set(name, (disk.get(name) ?? "") + text)),
      remove: () => change(() => disk.delete(name)),
    };
  };
  return { campaignFile: file(NAME), journalFile: (job) => file(`${job}.journal`), lock: (work) => work() };
}

export const campaignOn = (disk) => JSON.parse(disk.get(NAME));

export const withoutJournals = (disk) => new Map([[NAME, disk.get(NAME)]]);

export const KILLED = Symbol("killed");

/**
 * Runs `job` as a new program, until `isFatal` says so of a request or a write. From then on nothing that it asks for
 * happens or returns, so no `catch` or `finally` runs, as after SIGKILL. Transactions that it has sent still go on.
 */
export function runKillable({ drops, account, rpcUrl, disk, isFatal }, job) {
  return new Promise((resolve, reject) => {
    let isDead = false;
    async function survive(kind) {
      isDead ||= isFatal(kind);
      if (!isDead) return;
      resolve(KILLED);
      await new Promise(() => {});
    }
    async function mortalFetch(url, request) {
      const kind = request.body.includes('"send_tx"') ? "send" : "read";
      await survive(kind);
      const reply = fetch(url, request);
      reply.catch(() => {});
      await survive(kind);
      return reply.finally(() => survive(kind));
    }
    const client = clientFor(drops, account, { rpcUrl, fetch: mortalFetch, retry: retryAtBlockPace });
    const store = storeOn(disk, () => survive("write"));
    job(client, store).then(resolve, reject);
  });
}
