// How much of its reserved gas each callback has needed, from a recording of calls on the embedded chain.
import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { printTable, teraGas } from "./format.js";

/** This one is given all the gas that is left, and may fail. */
const UNBUDGETED = "resolve_token_terms";

/** Gas handed on to promises is exact, so the share is of what the call kept for itself. */
export async function printMargins(recording) {
  const worst = new Map();
  for await (const line of createInterface({ input: createReadStream(recording) })) {
    const { call, outcome } = JSON.parse(line);
    if (!call?.method.startsWith("resolve_") || call.method === UNBUDGETED || call.predecessor !== call.account)
      continue;
    const kept = call.gas - (outcome.used - outcome.burnt);
    const entry = worst.get(call.method) ?? { calls: 0, share: 0 };
    entry.calls++;
    if (outcome.burnt / kept > entry.share)
      Object.assign(entry, { share: outcome.burnt / kept, burnt: outcome.burnt, kept });
    worst.set(call.method, entry);
  }
  printTable(
    ["Callback", "Calls", "Tightest: burnt", "Reserved", "Share"],
    [...worst].map(([method, { calls, burnt, kept, share }]) => [
      method,
      calls,
      teraGas(burnt),
      teraGas(kept),
      `${Math.round(share * 100)}%`,
    ]),
  );
}
