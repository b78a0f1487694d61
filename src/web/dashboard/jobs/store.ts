// Keeps campaigns in IndexedDB. A file is a list of parts, so that adding a line to a journal rewrites nothing.
import type { CampaignStore, Job, StoredFile } from "../../../campaign/storage";
import { LinkdropError } from "../../../client/errors";
import { withLock } from "./locks";

const DATABASE = "linkdrop-dashboard";
const VERSION = 1;

/** "original" is an empty file that says that the campaign's secrets were made here. */
type Kind = "campaign" | "original" | Job;

interface Part {
  file: [name: string, kind: Kind];
  text: string;
}

function storageError(cause: unknown): LinkdropError {
  const name = cause instanceof DOMException ? cause.name : "";
  const reasons: Record<string, string> = {
    QuotaExceededError: "Its storage is full.",
    VersionError: "A later release of the dashboard has used it.",
  };
  const message = `This browser cannot keep campaigns. ${reasons[name] ?? "Allow this site to store data."}`;
  return new LinkdropError("StorageUnavailable", message, {}, { cause });
}

const resultOf = <Result>(request: IDBRequest<Result>) =>
  new Promise<Result>((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

function openDatabase(): Promise<IDBDatabase> {
  const request = indexedDB.open(DATABASE, VERSION);
  request.onupgradeneeded = () =>
    request.result.createObjectStore("parts", { autoIncrement: true }).createIndex("file", "file");
  return resultOf(request);
}

/** Resolves once the change is on the disk. `work` may await nothing but its own requests. */
async function inTransaction<Result>(mode: IDBTransactionMode, work: (parts: IDBObjectStore) => Promise<Result>) {
  let database: IDBDatabase | undefined;
  try {
    database = await openDatabase();
    const transaction = database.transaction("parts", mode, { durability: "strict" });
    const stored = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const result = work(transaction.objectStore("parts")).catch((error: unknown) => {
      // Otherwise a write that failed would still have removed the old text.
      if (!transaction.error) transaction.abort();
      throw error;
    });
    return (await Promise.all([result, stored]))[0];
  } catch (error) {
    throw storageError(error);
  } finally {
    database?.close();
  }
}

const keysIn = (parts: IDBObjectStore, files: IDBValidKey | IDBKeyRange) =>
  resultOf(parts.index("file").getAllKeys(files));

async function removeAll(parts: IDBObjectStore, files: IDBValidKey | IDBKeyRange): Promise<void> {
  for (const key of await keysIn(parts, files)) parts.delete(key);
}

function storedFile(name: string, kind: Kind): StoredFile {
  const file: Part["file"] = [name, kind];
  return {
    name: kind === "campaign" ? name : `${name}.${kind}.journal`,
    async read() {
      const parts = await inTransaction("readonly", (all) => resultOf<Part[]>(all.index("file").getAll(file)));
      return parts.length > 0 ? parts.map(({ text }) => text).join("") : undefined;
    },
    async write(text, { replace }) {
      const isWritten = await inTransaction("readwrite", async (parts) => {
        if (!replace && (await keysIn(parts, file)).length > 0) return false;
        await removeAll(parts, file);
        parts.add({ file, text });
        return true;
      });
      if (isWritten) return;
      throw new LinkdropError("FileExists", `This browser already keeps a campaign named ${name}.`, { file: name });
    },
    append: (text) => inTransaction("readwrite", async (parts) => void parts.add({ file, text })),
    remove: () => inTransaction("readwrite", (parts) => removeAll(parts, file)),
  };
}

export const browserStore = (name: string): CampaignStore => ({
  campaignFile: storedFile(name, "campaign"),
  journalFile: (job) => storedFile(name, job),
  lock: (work) => withLock(`campaign ${name}`, name, work),
});

export const originalMark = (name: string): StoredFile => storedFile(name, "original");

/** The names, with the one that changed last first. It reads no campaign's text. */
export function listCampaigns(): Promise<string[]> {
  return inTransaction("readonly", async (parts) => {
    const found: { name: string; order: number }[] = [];
    const request = parts.index("file").openKeyCursor();
    for (let cursor; (cursor = await resultOf(request)); cursor.continue()) {
      const [name, kind] = cursor.key as Part["file"];
      if (kind === "campaign") found.push({ name, order: cursor.primaryKey as number });
    }
    return found.sort((one, other) => other.order - one.order).map(({ name }) => name);
  });
}

/** Removes the secrets and the journals from this browser, and changes nothing on the chain. */
export function forgetCampaign(name: string): Promise<void> {
  // In a key, an array sorts after every string.
  const allKinds = IDBKeyRange.bound([name], [name, []]);
  return browserStore(name).lock(() => inTransaction("readwrite", (parts) => removeAll(parts, allKinds)));
}
