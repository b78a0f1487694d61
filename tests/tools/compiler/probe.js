import { expectedAnswers, wireCalls } from "./reference.js";
import { fromWire } from "./probe/wire.ts";

/** The probe contract on a chain. A call is `[name, ...args]`, with any JavaScript values. */
export async function deployProbe(chain, name, wasm) {
  const account = await chain.deploy(name, wasm);
  const argumentsOf = (calls) => JSON.stringify({ calls: wireCalls(calls) });
  const resultOf = (answer) => (answer?.thrown ? answer : fromWire(answer));
  return {
    account,
    argumentsOf,
    view: async (...calls) => (await account.view("run", argumentsOf(calls))).map(resultOf),

    async transact(signer, calls, options) {
      const outcome = await signer.tryCall(account, "run", argumentsOf(calls), options);
      return { outcome, results: outcome.ok ? outcome.value.map(resultOf) : null };
    },

    /** Asserts that each call answers as it does in Node. */
    async agreesWithNode(t, calls, batchSize) {
      for (let start = 0; start < calls.length; start += batchSize) {
        const batch = calls.slice(start, start + batchSize);
        const answers = await account.view("run", argumentsOf(batch));
        const expected = expectedAnswers(batch);
        batch.forEach((call, index) => t.deepEqual(answers[index], expected[index], argumentsOf([call])));
      }
    },
  };
}
