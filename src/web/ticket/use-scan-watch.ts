import { useEffect, useState } from "preact/hooks";
import { dig } from "../../client/json";
import { nullIfRefused, view } from "../../client/near/query";
import type { Session } from "../claim/session";

const FIRST_GAP_MS = 3000;
const GROWTH = 1.5;
const LONGEST_GAP_MS = 60_000;

/** What the last look that the guest asked for has found. */
export type Look = "looking" | "not-scanned" | "unreachable" | null;

/**
 * Calls `onChange` once the ticket is no longer waiting for its scan, or after any answer if it `isOffline`.
 * A queue of guests shares one ration of requests, often with the door. So a look is a single view that is not
 * retried, and the gaps grow until the guest comes back to the page or asks.
 */
export function useScanWatch({ client, link }: Session, isOffline: boolean, onChange: () => Promise<void>) {
  const [look, setLook] = useState<Look>(null);
  const [wakings, setWakings] = useState(0);
  const wake = () => setWakings((count) => count + 1);

  useEffect(() => {
    const sparing = { ...client, retry: { ...client.retry, attempts: 1, rateLimitWaitMs: 1 } };
    let gapMs = FIRST_GAP_MS;
    let isStopped = false;
    async function lookOnce(): Promise<Look> {
      const request = view(sparing, { method: "get_claim_status", args: { key: link.publicKey } });
      if (dig(await request.catch(nullIfRefused), "use") !== 1 || isOffline) await onChange();
      return "not-scanned";
    }
    async function round() {
      if (document.hidden) return;
      const found = await lookOnce().catch(() => "unreachable" as const);
      if (isStopped) return;
      setLook((asked) => (asked === "looking" ? found : null));
      gapMs = Math.min(gapMs * (found === "unreachable" ? 2 * GROWTH : GROWTH), LONGEST_GAP_MS);
      timer = setTimeout(round, gapMs);
    }
    let timer = setTimeout(round, wakings === 0 ? gapMs : 0);
    document.addEventListener("visibilitychange", wake);
    return () => {
      isStopped = true;
      clearTimeout(timer);
      document.removeEventListener("visibilitychange", wake);
    };
  }, [wakings, isOffline]);

  function lookNow() {
    if (look === "looking") return;
    setLook("looking");
    wake();
  }
  return { look, lookNow };
}
