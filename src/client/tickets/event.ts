// An event is a drop of two-use links: the door spends the first use, and the guest collects a gift with the second.
import type { DropInfo } from "../../contracts/linkdrop/wire/index";
import type { Client } from "../client";
import { getDrop, listLinks } from "../drops/read";
import { pageBeside } from "../links";
import { readEventMetadata } from "./event-metadata";

export { EVENT_LIMITS, eventMetadata } from "./event-metadata";

export const ADMISSION_USE = 1;

export interface EventInfo {
  dropId: string;
  name: string;
  details: string | null;
  /** Every ticket that was ever made, including those taken back. */
  issued: number;
  admitted: number;
  /** Guests who also claimed their gift. */
  collected: number;
  /** Those of them whose POAP did not arrive, and can still be collected. */
  waiting: number;
}

const endedByClaim = (drop: DropInfo) => drop.next_key_id - drop.key_count - drop.deleted_key_count;

/** Null if the drop is not an event. A ticket that is `waiting` stays on the chain, so the drop's counts miss it. */
export function eventOf(drop: DropInfo, waiting = 0): EventInfo | null {
  const event = readEventMetadata(drop.metadata);
  if (event === null || drop.max_key_uses !== 2) return null;
  const collected = endedByClaim(drop) + waiting;
  return {
    dropId: drop.drop_id,
    ...event,
    issued: drop.next_key_id,
    admitted: drop.claim_count - collected,
    collected,
    waiting,
  };
}

async function countWaiting(client: Client, drop: DropInfo): Promise<number> {
  const hasTries = drop.asset_data.some(({ config }) => config?.max_tries);
  if (!hasTries || drop.claim_count - 2 * endedByClaim(drop) < 2) return 0;
  let waiting = 0;
  for await (const link of listLinks(client, { dropId: drop.drop_id })) if (link.undelivered) waiting++;
  return waiting;
}

/**
 * Null if there is no such drop, or it is not an event. Counting the tickets that are `waiting` takes a request for each
 * hundred live ones, so a caller that asks often can pass on the last count.
 */
export async function getEvent(
  client: Client,
  { dropId, waiting }: { dropId: string; waiting?: number },
): Promise<EventInfo | null> {
  const drop = await getDrop(client, { dropId });
  return drop && eventOf(drop) && eventOf(drop, waiting ?? (await countWaiting(client, drop)));
}

/** The address of an event's scanner, beside the claim page at `page`. It holds no secret. */
export function doorUrl({ page, contractId, dropId }: { page: string; contractId: string; dropId: string }): string {
  return `${pageBeside(page, "door.html")}#${contractId}/${encodeURIComponent(dropId)}`;
}
