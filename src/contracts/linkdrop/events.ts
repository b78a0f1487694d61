import { logEvent } from "../shared/events";
import { formatKey, type Key } from "../shared/keys";
import type { KeypomEvents, LinkdropEvents, NftEvents } from "./wire";

export function emit<Name extends keyof LinkdropEvents>(event: Name, data: LinkdropEvents[Name]): void {
  logEvent("linkdrop", event, data);
}

export function emitKeypom<Name extends keyof KeypomEvents>(event: Name, data: KeypomEvents[Name]): void {
  logEvent("keypom", event, data);
}

export function emitNft<Name extends keyof NftEvents>(event: Name, data: NftEvents[Name]): void {
  logEvent("nep171", event, data);
}

export function emitKeys(event: "add_key" | "delete_key", dropId: string, keys: Key[]): void {
  const entries = keys.map((key) => ({ drop_id: dropId, public_key: formatKey(key) }));
  emitKeypom(event, entries);
}
