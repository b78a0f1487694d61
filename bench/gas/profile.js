// Where one operation's gas goes, by cost category and by C function.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { actions } from "../../tests/support/index.js";
import { printTable } from "./format.js";
import { startStage } from "./stage.js";

const ROWS_SHOWN = 30;

function printLargest(title, gasByName) {
  const rows = Object.entries(gasByName).sort((a, b) => b[1] - a[1]);
  const rest = rows.slice(ROWS_SHOWN).reduce((sum, [, gas]) => sum + gas, 0);
  const shown = [...rows.slice(0, ROWS_SHOWN), ...(rest > 0 ? [["the rest", rest]] : [])];
  printTable(
    [title, "Ggas"],
    shown.map(([name, gas]) => [name, (gas / 1e9).toFixed(1)]),
  );
}

/** Finds the measured transaction's calls among all that the operation made, by their costs. */
function callsOf(outcome, profile, accountId) {
  const instructions = outcome.raw.receipts_outcome
    .filter((receipt) => receipt.outcome.executor_id === accountId)
    .flatMap((receipt) => receipt.outcome.metadata.gas_profile ?? [])
    .filter(({ cost }) => cost === "WASM_INSTRUCTION");
  const total = ({ functions }) => Object.values(functions).reduce((sum, gas) => sum + gas, 0);
  const calls = profile.filter(({ account, view }) => account === accountId && !view);
  const distance = (call, gas) => Math.abs(total(call) - Number(gas));
  return instructions.map(({ gas_used }) =>
    calls.reduce((a, b) => (distance(b, gas_used) < distance(a, gas_used) ? b : a)),
  );
}

export async function printProfile(operation) {
  const folder = mkdtempSync(join(tmpdir(), "linkdrop-profile-"));
  process.env.LOCALNET_PROFILE = join(folder, "profile.jsonl");
  const stage = await startStage();
  try {
    await stage.drops.transact(stage.drops, [actions.deploy("names/linkdrop")]);
    const { outcome } = await operation.run(stage);
    const profile = readFileSync(process.env.LOCALNET_PROFILE, "utf8").trim().split("\n").map(JSON.parse);
    console.log("The function names make this build larger, so loading it costs more than it does otherwise.\n");
    for (const { method, costs, functions } of callsOf(outcome, profile, stage.drops.id)) {
      printLargest(`${method}: cost`, costs);
      printLargest(`${method}: function`, functions);
    }
  } finally {
    await stage.chain.stop();
    rmSync(folder, { recursive: true });
  }
}
