// npm run bench:requests. Counts the requests that whole jobs send to a node; with --check it fails over a budget.
import { parseArgs } from "node:util";
import { startChain } from "../../tests/support/index.js";
import { printTable } from "../gas/format.js";
import { CASES } from "./cases.js";

/** A pool that only counts, since every fault would add a retry. */
const FAULTLESS = { lagBlocks: 0, lossRate: 0, badGatewayRate: 0 };

async function count({ run }) {
  const chain = await startChain();
  try {
    const [drops, funder] = await Promise.all([chain.deployLinkdrop(), chain.createAccount("funder")]);
    const pool = await chain.startPool(FAULTLESS);
    await run({ chain, drops, funder, rpcUrl: pool.url });
    const requests = await pool.requests();
    return { requests: requests.length, transactions: requests.filter(({ method }) => method === "send_tx").length };
  } finally {
    await chain.stop();
  }
}

const { check } = parseArgs({ options: { check: { type: "boolean" } } }).values;
const rows = [];
for (const job of CASES) {
  const { requests, transactions } = await count(job);
  rows.push([job.title, transactions, requests, job.budget, requests > job.budget ? "TOO MANY" : ""]);
  if (check && requests > job.budget) process.exitCode = 1;
}
printTable(["Job", "Transactions", "Requests", "Budget", ""], rows);
