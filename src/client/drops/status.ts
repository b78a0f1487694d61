import type { DropInfo, KeyInfo } from "../../contracts/linkdrop/wire/index";
import { mapInSlices } from "../batches";
import type { Client } from "../client";
import { normalizePublicKey } from "../keys";
import { requireHeight } from "../near/freshness";
import { getBlock } from "../near/query";
import { getDrop, linkIdOf, listLinks, mapKeyInfos } from "./read";

/** `gone`: it is not on the chain, and the drop's counts do not tell whether it was claimed, refunded or never added. */
export type LinkState = "unclaimed" | "partly-claimed" | "expired" | "claimed" | "refunded" | "gone";

export interface LinkStatus {
  /** For a link that was found by its id, its present key. */
  publicKey: string;
  state: LinkState;
  usesLeft: number;
  /** How many of its claims left something that can still be collected. That keeps a claimed link on the chain. */
  undelivered: number;
  /** These two are null once the link has left the chain. */
  keyId: number | null;
  recipientId: string | null;
}

export interface DropStatus {
  /** Null once the drop has been closed. */
  drop: DropInfo | null;
  links: LinkStatus[];
  counts: Record<LinkState, number>;
}

export interface DropStatusParameters {
  dropId: string;
  /** All of the drop's links, reissued ones under their new keys. Without them only the live links are listed. */
  publicKeys?: readonly string[];
  /** For links that can move: the id of each of `publicKeys`, by which it is found under any key. */
  keyIds?: readonly (number | undefined)[];
  /** The links that refunds have reported. The contract keeps only their number. */
  refundedKeys?: readonly string[];
}

/** Uses go in order, so a link whose next use has expired can go no further. */
export function hasExpired({ asset_data }: DropInfo, nextUse: number, now: Date): boolean {
  let lastUse = 0;
  const end = asset_data.find(({ uses }) => (lastUse += uses) >= nextUse)?.config?.time?.end;
  return end !== undefined && end !== null && Number(end) / 1e6 < now.getTime();
}

const essentials = ({ pk, drop_id, key_id, cur_key_use, uses_remaining, recipient_id, undelivered = 0 }: KeyInfo) => ({
  dropId: drop_id,
  nextUse: cur_key_use,
  status: { publicKey: pk, usesLeft: uses_remaining, undelivered, keyId: key_id, recipientId: recipient_id },
});

export async function getDropStatus(client: Client, parameters: DropStatusParameters): Promise<DropStatus> {
  const { dropId } = parameters;
  const publicKeys = parameters.publicKeys && (await mapInSlices(parameters.publicKeys, normalizePublicKey));
  const refunded = new Set(await mapInSlices(parameters.refundedKeys ?? [], normalizePublicKey));
  const lookups = (publicKeys ?? []).map((publicKey, index) => {
    const keyId = parameters.keyIds?.[index];
    return keyId === undefined ? publicKey : linkIdOf(dropId, keyId);
  });
  const found = await mapKeyInfos(client, lookups, (info) => (info?.drop_id === dropId ? essentials(info) : null));
  // Counts from before a link left would not explain where it went.
  requireHeight(client);
  const [drop, { time }] = await Promise.all([getDrop(client, { dropId }), getBlock(client)]);
  if (drop && !publicKeys) for await (const info of listLinks(client, { dropId })) found.push(essentials(info));

  // A link leaves by its last claim or by a refund. If all the refunds are known, the others were claimed.
  const unexplained = found.filter((live, index) => !live && !refunded.has(publicKeys?.[index] ?? "")).length;
  const spent = drop ? drop.next_key_id - drop.key_count - drop.deleted_key_count : 0;
  let absent: LinkState = "gone";
  if (drop && drop.deleted_key_count <= refunded.size && unexplained <= spent) absent = "claimed";
  else if (drop && spent === 0 && unexplained <= drop.deleted_key_count - refunded.size) absent = "refunded";

  const counts = { unclaimed: 0, "partly-claimed": 0, expired: 0, claimed: 0, refunded: 0, gone: 0 };
  const links = found.map((live, index): LinkStatus => {
    if (live && drop) {
      if (live.status.usesLeft === 0 && live.status.undelivered > 0) return { ...live.status, state: "claimed" };
      const unspent = live.nextUse === 1 ? "unclaimed" : "partly-claimed";
      return { ...live.status, state: hasExpired(drop, live.nextUse, time) ? "expired" : unspent };
    }
    const publicKey = publicKeys?.[index] ?? "";
    return {
      publicKey,
      state: refunded.has(publicKey) ? "refunded" : absent,
      usesLeft: 0,
      undelivered: 0,
      keyId: null,
      recipientId: null,
    };
  });
  for (const { state } of links) counts[state]++;
  return { drop, links, counts };
}
