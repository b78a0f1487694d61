// The manual against the lists that the contract, the command and the tests keep.
import test from "ava";
import { LIMITS } from "../../src/contracts/linkdrop/wire/index.ts";
import { linkdrop } from "../cli/support.js";
import { read } from "./pages.js";

const pagesNamed = (...names) => names.map((name) => read(`docs/${name}.md`)).join("\n");

const NAMES = {
  // The owner's methods are described where the owner looks for them.
  method: ["methods", /^ {2}(\w+): (?:Method|SaleListChange)/gm, pagesNamed("contract", "deploy")],
  "error code": ["errors", /\| "(\w+)"/g, pagesNamed("contract")],
  event: ["events", /(?<=interface \w+Events \{(?:\n .*)*\n {2})(\w+):/g, pagesNamed("contract")],
};

for (const [kind, [file, pattern, reference]] of Object.entries(NAMES)) {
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
  const [, section] = pagesNamed("contract").split("\n## Limits\n");
  const stated = Array.from(section.matchAll(/(\d[\d,]*)[^\d(]+\(`(\w+)`\)/g), ([, value, name]) => [
    name,
    Number(value.replaceAll(",", "")),
  ]);
  t.deepEqual(Object.fromEntries(stated), LIMITS);
});

test("every command's help has examples, and the manual names the command and each of its flags", async (t) => {
  const manual = pagesNamed(
    "cli",
    "recipients",
    "claim-page",
    "tickets",
    "trial-accounts",
    "deploy",
    "localnet",
    "dashboard-hosting",
  );
  const named = new Set(manual.match(/--[\w-]+|linkdrop\s[\w-]+/g).map((words) => words.replace("\n", " ")));
  const names = [
    .../Commands:([^]*?)\n\n/.exec((await linkdrop(["--help"])).stdout)[1].matchAll(/^ {2}(?!help)([\w-]+)/gm),
  ];
  t.true(names.length >= 13);
  for (const [, name] of names) {
    const { stdout, exitCode } = await linkdrop([name, "--help"]);
    t.is(exitCode, 0);
    t.regex(stdout, new RegExp(`Examples:\n {2}linkdrop ${name}`));
    const flags = [...stdout.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)].map(([, flag]) => flag);
    t.deepEqual(
      [`linkdrop ${name}`, ...flags].filter((words) => !named.has(words)),
      [],
      name,
    );
  }
});

test("every test that the conformance page quotes exists", (t) => {
  const page = read("neps/nep-0452.md").replace(/\s+/g, " ");
  const quoted = Array.from(page.matchAll(/“([^”]+)”/g), ([, title]) => title);
  const source = read("tests/contracts/linkdrop/core/nep-452.test.js");
  t.not(quoted.length, 0);
  t.deepEqual(
    quoted.filter((title) => !source.includes(title)),
    [],
  );
});
