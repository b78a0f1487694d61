import { readFileSync, writeFileSync } from "node:fs";
import { readWasm } from "../../tests/support/index.js";
import { inNear, printTable, teraGas } from "./format.js";
import { bytesPerLink, OPERATIONS } from "./operations.js";
import { startStage } from "./stage.js";

const BASELINE = new URL("baseline.json", import.meta.url);
const TOLERANCE = 0.02;
const CONTRACTS = ["linkdrop", "poap", "trial"];

async function measure(plain) {
  const stage = Object.assign(await startStage({ plain }), { isPlain: plain });
  try {
    const results = {};
    for (const { id, run } of OPERATIONS) {
      try {
        const result = await run(stage);
        results[id] = { ...result, ...stage.gasOf(result.outcome) };
      } catch (error) {
        if (!plain || !["GasTooLow", "GasExceeded", "UseTooHeavy"].includes(error.code)) throw error;
      }
    }
    return { results, bytes: plain ? null : await bytesPerLink(stage) };
  } finally {
    await stage.chain.stop();
  }
}

export async function printCosts() {
  const { results, bytes } = await measure(false);
  const plain = (await measure(true)).results;
  printTable(
    ["TGas", "Ours", "Target", "Keypom v2", "Floor", "Plain build", "All receipts"],
    OPERATIONS.map(({ id, title, target = "", keypom = "" }) => {
      const { own, floor, all } = results[id];
      const inPlain = plain[id] === undefined ? "over the limit" : teraGas(plain[id].own);
      return [title, teraGas(own), target, keypom, teraGas(floor), inPlain, teraGas(all)];
    }),
  );
  printTable(
    ["A lean link, beyond its gift", "required_gas, TGas", "NEAR locked", "NEAR finally spent"],
    OPERATIONS.filter(({ id }) => results[id].locked !== undefined).map(({ id, title }) => {
      const { requiredGas, locked, spent } = results[id];
      return [title, teraGas(requiredGas), inNear(locked), inNear(spent)];
    }),
  );
  printTable(
    ["Size", "Bytes"],
    [
      ["State per link", Math.ceil(bytes.state)],
      ["Its access key", bytes.accessKey],
      ...CONTRACTS.map((name) => [`${name}.wasm`, readWasm(name).length]),
    ],
  );
}

async function figures() {
  const { results, bytes } = await measure(false);
  return Object.fromEntries([
    ...OPERATIONS.map(({ id }) => [`${id} gas`, Number(results[id].own)]),
    ...OPERATIONS.flatMap(({ id }) =>
      results[id].requiredGas ? [[`${id} required_gas`, Number(results[id].requiredGas)]] : [],
    ),
    ["bytes per link", Math.ceil(bytes.state)],
    ...CONTRACTS.map((name) => [`${name}.wasm bytes`, readWasm(name).length]),
  ]);
}

export async function updateBaseline() {
  writeFileSync(BASELINE, `${JSON.stringify(await figures(), null, 2)}\n`);
}

/** False if anything is more than 2% above the baseline. */
export async function checkBaseline() {
  const baseline = JSON.parse(readFileSync(BASELINE, "utf8"));
  const rows = Object.entries(await figures()).map(([name, now]) => ({ name, now, change: now / baseline[name] - 1 }));
  const isWithin = ({ change }) => change <= TOLERANCE;
  printTable(
    ["Figure", "Baseline", "Now", "Change", ""],
    rows.map((row) => [
      row.name,
      baseline[row.name],
      row.now,
      `${(row.change * 100).toFixed(1)}%`,
      isWithin(row) ? "" : "TOO HIGH",
    ]),
  );
  return rows.every(isWithin);
}
