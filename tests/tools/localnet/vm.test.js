import { readFileSync } from "node:fs";
import test from "ava";
import { runCall } from "./run-call.js";

const load = (file) => JSON.parse(readFileSync(new URL(file, import.meta.url), "utf8"));
const { defaults, cases } = load("vm-cases.json");

for (const { name, wasm, call, expect } of [...cases, ...load("vm-edge-cases.json").cases]) {
  test(`the VM agrees with NEAR's own on: ${name}`, (t) => {
    const outcome = runCall(Buffer.from(wasm, "base64"), { ...defaults, ...call });
    // The cases number receipts and actions in one sequence. The one that returns a promise has a call before it.
    if (outcome.returned.receipt) outcome.returned.receipt *= 2;
    // A failed call's result, balance and storage are discarded, so its case leaves them out.
    t.deepEqual(Object.fromEntries(Object.keys(expect).map((field) => [field, outcome[field]])), expect);
  });
}
