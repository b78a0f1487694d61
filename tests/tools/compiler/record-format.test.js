// The bytes of stored records. engine.test.js holds the C version to this one.
import test from "ava";
import fc from "fast-check";
import { recordAndTemplate } from "./cases.js";
import { helpers } from "./reference.js";

const { packRecord, unpackRecord } = helpers;
const hex = (bytes) => Buffer.from(bytes, "latin1").toString("hex");
const TEMPLATE = { version: 1, owner: "", amount: 0n, tags: [] };

test("each kind of value keeps its released bytes", (t) => {
  const released = [
    [63, "3f"],
    [64, "f140"],
    [2 ** 53 - 1, "f7ffffffffffff1f"],
    ["", "40"],
    ["a\xff", "4261ff"],
    ["a".repeat(127), `bf${"61".repeat(127)}`],
    ["a".repeat(128), `fb8001${"61".repeat(128)}`],
    ["a€", "fc0261ac41"],
    [0n, "e0"],
    [256n, "e20001"],
    [2n ** 128n - 1n, `f0${"ff".repeat(16)}`],
    [[null, [false, true]], "c2f8c2f9fa"],
    [Array(32).fill(1), `fd20${"01".repeat(32)}`],
  ];
  for (const [value, bytes] of released) {
    t.is(hex(packRecord({ version: 1, value }, { version: 1, value: "default" })), `0101${bytes}`);
  }
});

test("a record of defaults is its version and an empty bitmap", (t) => {
  t.is(hex(packRecord({ ...TEMPLATE, tags: [] }, TEMPLATE)), "0100");
});

test("the bitmap takes another byte for each seven fields that it must reach", (t) => {
  const template = Object.fromEntries([..."vabcdefghijklmno"].map((name) => [name, 0]));
  t.is(hex(packRecord({ ...template, g: 5 }, template)), "004005");
  t.is(hex(packRecord({ ...template, a: 4, h: 5 }, template)), "0081010405");
});

test("any record reads back as it was written", (t) => {
  const roundTrip = ([record, template]) =>
    void t.deepEqual(unpackRecord(packRecord(record, template), template), record);
  fc.assert(fc.property(recordAndTemplate, roundTrip), { seed: 452, numRuns: 200 });
});

test("older bytes keep their version, and read an appended field as its default", (t) => {
  const bytes = packRecord({ ...TEMPLATE, owner: "a" }, TEMPLATE);
  t.deepEqual(unpackRecord(bytes, { ...TEMPLATE, version: 2, limit: 9 }), { ...TEMPLATE, owner: "a", limit: 9 });
});

test("bytes with a field that the template lacks are refused, not cut short", (t) => {
  const bytes = packRecord({ ...TEMPLATE, limit: 1 }, { ...TEMPLATE, limit: 9 });
  t.throws(() => unpackRecord(bytes, TEMPLATE), { message: /newer than its template/ });
});

test("a value that the format cannot hold is refused", (t) => {
  for (const amount of [-1, 0.5, 2 ** 53, NaN, -1n, 2n ** 128n, undefined, {}]) {
    t.throws(() => packRecord({ ...TEMPLATE, amount }, TEMPLATE), { message: /cannot hold/ });
  }
});
