// The list of all links. A write costs far more than the bytes that it carries, so a batch of keys is stored in pages.
// A page never changes: a key that takes one of its slots later is stored as an item of its own, which hides it.
import { ED25519_KEY_BYTES, type Key } from "../../shared/keys";
import { type ByteString, readStorage, takeStorage } from "../../shared/native";
import { countKey, Table, type Versioned } from "../../shared/table";
import { putItem, RecordMap } from "./lists";
import { PREFIX } from "./prefixes";

const KEYS_PER_PAGE = 16;
export const LIST_PAGE_BYTES_PER_KEY = ED25519_KEY_BYTES + 4;

/** Always full, and of ed25519 keys alone. */
const pages = new Table(PREFIX.linkListPage, { version: 1, keys: "" as ByteString });

function pageKey(slot: number): ByteString {
  return countKey(Math.floor(slot / KEYS_PER_PAGE));
}

function keyInPage(slot: number): Key {
  const start = (slot % KEYS_PER_PAGE) * ED25519_KEY_BYTES;
  return pages.require(pageKey(slot)).keys.slice(start, start + ED25519_KEY_BYTES);
}

export class LinkMap<T extends Versioned & { slot: number }> extends RecordMap<T> {
  /** Appends keys that the caller knows to be free. It stores no records: the caller does, each with its slot. */
  listAll(keys: Key[]): void {
    const first = this.length;
    this.storedLength.set(first + keys.length);
    for (let index = 0; index < keys.length;) {
      const slot = first + index;
      const batch = slot % KEYS_PER_PAGE === 0 ? keys.slice(index, index + KEYS_PER_PAGE) : [];
      const page = batch.join("");
      if (batch.length === KEYS_PER_PAGE && page.length === KEYS_PER_PAGE * ED25519_KEY_BYTES) {
        pages.save(pageKey(slot), { version: 1, keys: page });
        index += KEYS_PER_PAGE;
      } else putItem(this.list, slot, keys[index++] as Key);
    }
  }

  override keyAt(slot: number): Key {
    return readStorage(this.list + countKey(slot)) ?? keyInPage(slot);
  }

  protected override takeLastKey(slot: number, known: Key | null): Key {
    const key = takeStorage(this.list + countKey(slot)) ?? known ?? keyInPage(slot);
    if (slot % KEYS_PER_PAGE === 0) pages.remove(pageKey(slot));
    return key;
  }
}
