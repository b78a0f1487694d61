import { useEffect, useRef } from "preact/hooks";

/** Runs `poll` again and again while the tab is visible, never twice at once. A failed round is skipped. */
export function usePolling(poll: () => Promise<unknown>, everyMs: number): void {
  const latest = useRef(poll);
  latest.current = poll;
  useEffect(() => {
    let isStopped = false;
    const round = async () => {
      if (!document.hidden) await latest.current().catch(() => undefined);
      if (!isStopped) timer = setTimeout(round, everyMs);
    };
    let timer = setTimeout(round, everyMs);
    return () => {
      isStopped = true;
      clearTimeout(timer);
    };
  }, [everyMs]);
}
