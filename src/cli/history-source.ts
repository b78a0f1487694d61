import { type Command, InvalidArgumentError } from "commander";
import { historyUrlOf, type SearchOptions } from "../campaign";
import type { Connection } from "./connection";
import type { Terminal } from "./terminal";

export interface HistoryFlags {
  history?: string | false;
}

function webAddress(text: string): string {
  if (URL.canParse(text) && /^https?:$/.test(new URL(text).protocol)) return text;
  throw new InvalidArgumentError("Give an http or https address.");
}

export function withHistoryOptions(command: Command): Command {
  return command
    .option("--history <url>", "a history service to ask who claimed (default: FastNear's, unless --rpc)", webAddress)
    .option("--no-history", "ask only the node who claimed");
}

/** How the command searches for who claimed. */
export const searchOptions = (terminal: Terminal, connection: Connection, flags: HistoryFlags): SearchOptions => ({
  historyUrl: historyUrlOf(connection, flags),
  onFallback: ({ message }) => terminal.note(message),
  onProgress: terminal.onProgress,
});
