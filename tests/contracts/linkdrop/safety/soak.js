// npm run soak [-- --operations 100000 --seed 1 --scenario 1 --chains 2]: the model test's scenarios, for as long as asked.
import { parseArgs } from "node:util";
import fc from "fast-check";
import { startChain } from "../../../support/index.js";
import { scenarios } from "./model/operations.js";
import { play } from "./model/run.js";

const STEPS = 70;
/** A chain gets quicker as Node optimises it, but keeps its whole history in memory. */
const SCENARIOS_PER_CHAIN = 5;
/** So that runs with different seeds share no scenario. */
const SCENARIOS_PER_SEED = 10_000;

function readOptions() {
  const defaults = { operations: "100000", seed: "1", scenario: "1", chains: "2" };
  const options = Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [name, { type: "string", default: value }]),
  );
  const entries = Object.entries(parseArgs({ options }).values).map(([name, text]) => {
    if (!/^[1-9]\d{0,8}$/.test(text)) throw new Error(`--${name} takes a whole number from 1, not "${text}"`);
    return [name, Number(text)];
  });
  return Object.fromEntries(entries);
}

// Each chain leaves an exit listener.
process.setMaxListeners(0);

const options = readOptions();
const seen = new Map();
let nextScenario = options.scenario;
let operations = 0;
let failures = 0;

async function playNext(chain) {
  const scenario = nextScenario++;
  const seed = options.seed * SCENARIOS_PER_SEED + scenario;
  try {
    const result = await play(chain, fc.sample(scenarios(STEPS), { seed, numRuns: 1 })[0]);
    operations += result.operations;
    for (const [what, count] of result.seen) seen.set(what, (seen.get(what) ?? 0) + count);
    console.log(`Scenario ${scenario} passed: ${operations} operations in ${Math.round(process.uptime())} s`);
  } catch (error) {
    failures++;
    const again = `--seed ${options.seed} --scenario ${scenario} --operations 1 --chains 1`;
    console.error(`Scenario ${scenario} failed. Repeat it with ${again}\n`, error);
  }
}

const isDone = () => failures > 0 || operations >= options.operations;

async function work() {
  while (!isDone()) {
    const chain = await startChain();
    for (let played = 0; played < SCENARIOS_PER_CHAIN && !isDone(); played++) await playNext(chain);
    await chain.stop();
  }
}

await Promise.all(Array.from({ length: options.chains }, work));
console.table(Object.fromEntries([...seen].sort(([, a], [, b]) => b - a)));
process.exitCode = failures > 0 ? 1 : 0;
