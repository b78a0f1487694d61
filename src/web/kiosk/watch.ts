import { useEffect, useState } from "preact/hooks";
import { createClient } from "../../client/client";
import type { CrowdCode } from "../../client/crowds/code";
import { watchKiosk, type KioskView } from "../../client/crowds/kiosk";
import { sleep } from "../../client/near/pace";
import { offeredItems, type Item } from "../claim/items";
import type { SiteConfig } from "../config";
import type { Stand } from "./stand";

export interface Display {
  /** Null until the link to show has been found. */
  view: KioskView | null;
  items: Item[];
  /** Why the last looks failed. */
  error?: unknown;
}

const LOOK_EVERY_MS = 2000;
const MINUTE_MS = 60_000;
/** A public node allows 50 a minute. This leaves room for the look that comes next. */
const MOST_RECENT_REQUESTS = 42;
const FAILURES_TO_REPORT = 2;
/** The next look is the retry. */
const RETRY = { attempts: 1, firstDelayMs: 1000, timeoutMs: 8000, rateLimitWaitMs: 1 };

function rationedClient({ rpcUrls }: SiteConfig, contractId: string) {
  const sentAt: number[] = [];
  const counted: typeof fetch = (...request) => {
    if (sentAt.push(Date.now()) > MOST_RECENT_REQUESTS) sentAt.shift();
    return fetch(...request);
  };
  const client = createClient({ rpcUrl: rpcUrls, contractId, retry: RETRY, fetch: counted });
  const untilRoom = () => (sentAt.length < MOST_RECENT_REQUESTS ? 0 : (sentAt[0] ?? 0) + MINUTE_MS - Date.now());
  return { client, awaitTurn: () => sleep(Math.min(Math.max(LOOK_EVERY_MS, untilRoom()), MINUTE_MS)) };
}

/** Follows the chain for as long as the screen is shown. */
export function useKiosk(config: SiteConfig, stand: Stand, code: CrowdCode): Display {
  const [display, setDisplay] = useState<Display>({ view: null, items: [] });
  useEffect(() => {
    const { client, awaitTurn } = rationedClient(config, code.contractId);
    const { number, left } = stand.read();
    const look = watchKiosk(client, code, number);
    let view: KioskView | null = left === null ? null : { number, left, terms: null };
    let items: Item[] | undefined;
    let [isShown, failures] = [true, 0];

    async function round() {
      try {
        view = await look();
        if (view) stand.change({ number: view.number, left: view.left });
        if (view?.terms) items ??= await offeredItems(client, view.terms).catch(() => undefined);
        failures = 0;
        setDisplay({ view, items: items ?? [] });
      } catch (error) {
        // A request that is not tried again does not move on to the next node by itself.
        client.shared.rpcIndex++;
        if (++failures >= FAILURES_TO_REPORT) setDisplay({ view, items: items ?? [], error });
      }
    }
    void (async () => {
      for (; isShown; await awaitTurn()) await round();
    })();
    return () => void (isShown = false);
  }, [stand]);
  return display;
}
