// Times the reading of recipients files, each in a process of its own: npm run bench:recipients
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { workbook } from "../tests/campaign/workbook.js";

const TARGET = { megabytes: 400, growth: 12, refusalMegabytes: 300 };
const RUNS = 3;

/** The clock starts once a small file has loaded the reader, since that fixed cost would hide how the time grows. */
const READER = `
  import { readFileSync } from "node:fs";
  import { readRecipients } from "../src/campaign/index.ts";
  const read = (name) => readRecipients({ name, bytes: readFileSync(name) });
  await read(process.argv[3]);
  const before = process.cpuUsage();
  const result = await read(process.argv[2]).then(({ recipients }) => recipients.length, ({ code }) => code);
  const { user, system } = process.cpuUsage(before);
  const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;
  console.log(JSON.stringify({ result, seconds: (user + system) / 1e6, megabytes }));`;

const people = (count) => [
  ["Name", "Email", "Account", "Amount", "Ticket"],
  ...Array.from({ length: count }, (_, i) => [
    `Zoë Гость ${i}`,
    `guest${i}@example.org`,
    `guest${i}.near`,
    1 + (i % 997) / 8,
    "Early bird",
  ]),
];
const FORMS = {
  csv: (rows) => rows.map((cells) => `${cells}\r\n`).join(""),
  xlsx: (rows) => workbook({ Guests: rows }),
};

// The bundle lies inside the package, so that it finds its dependencies.
const cache = join(import.meta.dirname, "..", ".cache");
mkdirSync(cache, { recursive: true });
const folder = mkdtempSync(join(cache, "recipients-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
const forNode = { packages: "external", platform: "node", format: "esm" };
const stdin = { contents: READER, resolveDir: import.meta.dirname };
await build({ stdin, outdir: folder, bundle: true, splitting: true, ...forNode });

/** Gives the least time and the most memory of the runs. */
function measure(title, form, content, expected) {
  writeFileSync(join(folder, "small"), FORMS[form](people(1)));
  writeFileSync(join(folder, "file"), content);
  // A shell in between keeps this process's own peak of memory out of the child's count.
  const run = () => execFileSync("sh", ["-c", '"$0" stdin.js file small; true', process.execPath], { cwd: folder });
  const runs = Array.from({ length: RUNS }, () => JSON.parse(run()));
  if (runs.some(({ result }) => result !== expected)) throw new Error(`${title} gave ${runs[0].result}.`);
  const seconds = Math.min(...runs.map((one) => one.seconds));
  const megabytes = Math.max(...runs.map((one) => one.megabytes));
  console.log(`| ${title} | ${seconds.toFixed(2)} | ${megabytes.toFixed(0)} |`);
  return { seconds, megabytes };
}

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0].toFixed(1)}\n`);
console.log("| File | CPU s | Peak MB |\n| --- | --- | --- |");
const misses = [];
for (const [form, write] of Object.entries(FORMS)) {
  const [small, large] = [10_000, 100_000].map((count) =>
    measure(`${count} rows, ${form}`, form, write(people(count)), count),
  );
  if (large.megabytes >= TARGET.megabytes) misses.push(`${form} took ${TARGET.megabytes} MB or more.`);
  if (large.seconds > small.seconds * TARGET.growth) misses.push(`${form}'s time grew over ${TARGET.growth} times.`);
}
const tooMany = Array.from({ length: 1_400_000 }, (_, i) => `Zoë ${i},g${i}@example.org,1\n`).join("");
for (const encoding of ["utf8", "latin1"]) {
  const content = Buffer.from(`Name,Email,Amount\n${tooMany}`, encoding);
  const title = `Refusing 1400000 rows, ${(content.length / 1e6).toFixed(0)} MB of ${encoding}`;
  const { megabytes } = measure(title, "csv", content, "TooManyLinks");
  if (megabytes >= TARGET.refusalMegabytes) misses.push(`A refusal took ${TARGET.refusalMegabytes} MB or more.`);
}
console.log(`\n${misses.join(" ") || "The readers met their targets."}`);
process.exitCode = misses.length > 0 ? 1 : 0;
