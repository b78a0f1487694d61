// npm run bench:requests. Counts the requests that whole jobs send to a node; with --check it fails over a budget.
// With --harsh the blocks are timed, and the nodes lag and lose requests, so no budget applies.
import { parseArgs } from "node:util";
import { startChain } from "../../tests/support/index.js";
import { printTable } from "../gas/format.js";
import { CASES } from "./cases.js";

/** A pool that only counts, since every fault would add a retry. */
const FAULTLESS = { lagBlocks: 0, lossRate: 0, badGatewayRate: 0 };
const flag = { type: "boolean" };
const { check, harsh } = parseArgs({ options: { check: flag, harsh: flag } }).values;
/** Only the plain run waits for real minutes. */
const WINDOW = check || harsh ? { windowMs: 3000 } : {};

async function count({ run, limit }) {
  const chain = await startChain();
  try {
    const [drops, funder] = await Promise.all([chain.deployLinkdrop(), chain.createAccount("funder")]);
    if (harsh) await chain.harden({ blockMs: 100 });
    const pool = await chain.startPool({ ...(harsh ? {} : FAULTLESS), ...limit, ...WINDOW });
    const startedAt = Date.now();
    await run({ chain, drops, funder, rpcUrl: pool.url });
    const seconds = Math.round((Date.now() - startedAt) / 1000);
    const requests = (await pool.requests()).filter(({ fate }) => fate !== "429");
    const transactions = requests.filter(({ method }) => method === "send_tx").length;
    return { requests: requests.length, transactions, seconds };
  } finally {
    await chain.stop();
  }
}

const rows = [];
for (const job of CASES) {
  const { requests, transactions, seconds } = await count(job);
  const isOver = !harsh && requests > job.budget;
  rows.push([job.title, transactions, requests, job.budget ?? "", seconds, isOver ? "TOO MANY" : ""]);
  if (check && isOver) process.exitCode = 1;
}
printTable(["Job", "Transactions", "Requests", "Budget", "Seconds", ""], rows);
