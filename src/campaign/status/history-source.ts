// Which history service, if any, is asked who claimed.
import type { Origin } from "../campaign";

/** These are FastNear's, as the networks' usual nodes are. */
const USUAL_SERVICES = new Map([
  ["mainnet", "https://tx.main.fastnear.com"],
  ["testnet", "https://tx.test.fastnear.com"],
]);

/** Someone who names a node of their own is never sent to a host that they did not name. */
export function historyUrlOf(
  { network, rpcUrl }: Pick<Origin, "network" | "rpcUrl">,
  { history }: { history?: string | false } = {},
): string | undefined {
  if (history === false) return undefined;
  return history ?? (rpcUrl === undefined ? USUAL_SERVICES.get(network) : undefined);
}
