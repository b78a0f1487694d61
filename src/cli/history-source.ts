// Which history service, if any, a command asks who claimed.
import { type Command, InvalidArgumentError } from "commander";
import type { Connection } from "./connection";

export interface HistoryFlags {
  history?: string | false;
}

/** FastNear's, as the networks' usual nodes are. */
const USUAL_SERVICES = new Map([
  ["mainnet", "https://tx.main.fastnear.com"],
  ["testnet", "https://tx.test.fastnear.com"],
]);

function webAddress(text: string): string {
  if (URL.canParse(text) && /^https?:$/.test(new URL(text).protocol)) return text;
  throw new InvalidArgumentError("Give an http or https address.");
}

export function withHistoryOptions(command: Command): Command {
  return command
    .option("--history <url>", "a history service to ask who claimed (default: FastNear's, unless --rpc)", webAddress)
    .option("--no-history", "ask only the node who claimed");
}

/** Someone who names a node of their own is never sent to a host that they did not name. */
export function historyUrlOf(
  { network, rpcUrl }: Pick<Connection, "network" | "rpcUrl">,
  { history }: HistoryFlags,
): string | undefined {
  if (history === false) return undefined;
  return history ?? (rpcUrl === undefined ? USUAL_SERVICES.get(network) : undefined);
}
