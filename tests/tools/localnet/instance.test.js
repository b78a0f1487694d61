// The VM uses an instance again. Nothing that one call changed may show in the next.
import { readFileSync } from "node:fs";
import test from "ava";
import loadWabt from "wabt";
import { MAINNET_CONFIG } from "../../../tools/localnet/protocol/config";
import { Vm } from "../../../tools/localnet/vm/vm";
import { runCall } from "./run-call.js";

const wabt = await loadWabt();
const { defaults } = JSON.parse(readFileSync(new URL("vm-cases.json", import.meta.url), "utf8"));

const SEGMENT = "(i32.const 0) (i32.const 0) (i32.const 1)";

/** `look` returns the 16 bytes around `address`, and what else of the instance a call can change. */
function contractThat(change, address) {
  const text = `(module
    (import "env" "value_return" (func $return (param i64 i64)))
    (import "env" "account_balance" (func $balance (param i64)))
    (memory 1) (table 1 funcref) (elem $functions func $look)
    (global $count (mut i64) (i64.const 5)) (data $bytes "x") (data (i32.const 90000) "first bytes")
    (func (export "change") ${change})
    (func $look (export "look")
      (memory.copy (i32.const 100) (i32.const ${address - 8}) (i32.const 16))
      (i64.store (i32.const 116) (global.get $count))
      (i32.store (i32.const 124) (memory.size))
      (i32.store (i32.const 128) (table.size 0))
      (i32.store (i32.const 132) (ref.is_null (table.get 0 (i32.const 0))))
      (memory.init $bytes ${SEGMENT}) (table.init $functions ${SEGMENT})
      (call $return (i64.const 36) (i64.const 100))))`;
  return Buffer.from(wabt.parseWat("contract.wat", text).toBinary({}).buffer);
}

const STORES = ["i32.store", "i32.store8", "i32.store16", "i64.store", "i64.store8", "i64.store16", "i64.store32"];
const writesTo = (address) => [
  ...[...STORES, "f32.store", "f64.store"].map((op) => `(${op} (i32.const ${address}) (${op.slice(0, 3)}.const -7))`),
  `(i32.store offset=${address - 1} (i32.const 1) (i32.const 7))`,
  `(i32.store (i32.const ${address}) (i32.const 7)) (i32.store (i32.const 0) (i32.const 7)) unreachable`,
  `(memory.fill (i32.const 200) (i32.const 7) (i32.const ${address - 200}))`,
  `(memory.copy (i32.const ${address - 99}) (i32.const 89902) (i32.const 100))`,
  `(memory.init $bytes (i32.const ${address}) (i32.const 0) (i32.const 1))`,
  `(call $balance (i64.const ${address - 8}))`,
];
const OTHER_CHANGES = [
  "(global.set $count (i64.const 6))",
  "(drop (memory.grow (i32.const 1)))",
  "(drop (table.grow 0 (ref.null func) (i32.const 1)))",
  "(table.set 0 (i32.const 0) (ref.func $look))",
  "(table.fill 0 (i32.const 0) (ref.func $look) (i32.const 1))",
  `(table.init $functions ${SEGMENT})`,
  "(data.drop $bytes)",
  "(elem.drop $functions)",
];

const CASES = [
  ...[90_002, 3_000_000].flatMap((address) => writesTo(address).map((change) => [change, address])),
  ...OTHER_CHANGES.map((change) => [change, 90_000]),
];

for (const [change, address] of CASES) {
  test(`the next call does not see ${change}`, (t) => {
    const wasm = contractThat(change, address);
    const fresh = runCall(wasm, { ...defaults, method: "look" });
    const vm = new Vm({ config: MAINNET_CONFIG, trieNodes: 0 });
    const changed = runCall(wasm, { ...defaults, method: "change" }, vm);
    t.deepEqual([fresh.error, changed.error === null], [null, !change.endsWith("unreachable")]);
    t.deepEqual(runCall(wasm, { ...defaults, method: "look" }, vm), fresh);
  });
}
