// docs/contract.md against the contract's own lists.
import { readFileSync } from "node:fs";
import test from "ava";
import { LIMITS } from "../../../../src/contracts/linkdrop/wire/index.ts";

const read = (path) => readFileSync(new URL(`../../../../${path}`, import.meta.url), "utf8");
const reference = read("docs/contract.md");

const NAMES = {
  method: ["methods", /^ {2}(\w+): (?:Method|SaleListChange)/gm],
  "error code": ["errors", /\| "(\w+)"/g],
  event: ["events", /(?<=interface \w+Events \{(?:\n .*)*\n {2})(\w+):/g],
};

for (const [kind, [file, pattern]] of Object.entries(NAMES)) {
  test(`the reference names every ${kind}`, (t) => {
    const names = [...read(`src/contracts/linkdrop/wire/${file}.ts`).matchAll(pattern)].map(([, name]) => name);
    t.true(names.length > 15);
    t.deepEqual(
      names.filter((name) => !new RegExp(`[\`\\n]${name}[\`(]`).test(reference)),
      [],
    );
  });
}

test("the reference states every limit at its value", (t) => {
  const rows = [...reference.matchAll(/^\| `(\w+)` +\| +([\d,]+) \|/gm)];
  t.deepEqual(Object.fromEntries(rows.map(([, name, value]) => [name, Number(value.replaceAll(",", ""))])), LIMITS);
});
