// Times the bundled command on campaigns of growing size: tsx bench/campaign.ts [count ...]
// The chain runs as a process of its own, so the command's CPU time and memory are its alone.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { bundleCommand } from "../tests/cli/bundle";

const TARGET = { links: 10_000, seconds: 120, megabytes: 300 };
/** How much dearer one link may be in the largest campaign than in the smallest. */
const MOST_GROWTH = 1.25;

const counts = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1000, 5000, TARGET.links];
const command = await bundleCommand();
const folder = dirname(command);
const meter = join(folder, "meter.js");
const usageFile = join(folder, "usage.json");
const env = { HOME: folder };

interface Measure {
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
  result: { links?: number; cards?: number; counts?: { unclaimed: number } };
}

async function measure(...args: string[]): Promise<Measure> {
  const started = performance.now();
  const child = spawn(process.execPath, ["--import", pathToFileURL(meter).href, command, ...args, "--json"], {
    cwd: folder,
    env,
  });
  const [output, errors] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  if (child.exitCode !== 0) throw new Error(`linkdrop ${args.join(" ")} failed:\n${output}${errors}`);
  const usage = JSON.parse(readFileSync(usageFile, "utf8")) as NodeJS.ResourceUsage;
  return {
    seconds: (performance.now() - started) / 1000,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: (usage.maxRSS * 1024) / 1e6,
    result: JSON.parse(output) as Measure["result"],
  };
}

/** Linux only; elsewhere NaN. The kernel counts in hundredths of a second. */
function cpuSecondsOf(pid?: number): number {
  if (process.platform !== "linux") return NaN;
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8")
    .replace(/^.*\) /s, "")
    .split(" ");
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

/** One campaign from a recipients file to its refund, on a fresh chain. Gives the figures of `create`. */
async function campaign(count: number): Promise<Measure> {
  const chain = spawn(process.execPath, [command, "localnet", "--port", "0", "--json"], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    const first = await chain.stdout[Symbol.asyncIterator]().next();
    if (first.done) throw new Error("The chain did not start.");
    const { rpcUrl, error } = JSON.parse(String(first.value)) as { rpcUrl: string; error?: { message: string } };
    if (error) throw new Error(error.message);
    const name = `c${count}`;
    const rows = Array.from({ length: count }, (_, i) => `Guest ${i},guest${i}@example.org\n`);
    writeFileSync(join(folder, `${name}.csv`), `name,email\n${rows.join("")}`);

    const step = async (verb: string, ...flags: string[]) => {
      const chainBefore = cpuSecondsOf(chain.pid);
      const taken = await measure(verb, name, ...flags);
      const chainSeconds = cpuSecondsOf(chain.pid) - chainBefore;
      const handled = taken.result.counts?.unclaimed ?? taken.result.cards ?? taken.result.links;
      if (handled !== count) throw new Error(`${verb} handled ${handled} of ${count} links.`);
      const figures = [
        taken.seconds.toFixed(1),
        taken.cpuSeconds.toFixed(1),
        taken.megabytes.toFixed(0),
        chainSeconds.toFixed(1),
      ];
      console.log(`| ${count} | ${verb} | ${figures.join(" | ")} |`);
      return taken;
    };
    const created = await step("create", "--recipients", `${name}.csv`, "--near", "0.1", "--rpc", rpcUrl, "--yes");
    await step("status");
    await step("qr");
    await step("refund", "--yes");
    return created;
  } finally {
    chain.kill();
  }
}

const report = `writeFileSync(${JSON.stringify(usageFile)}, JSON.stringify(process.resourceUsage()))`;
writeFileSync(meter, `import { writeFileSync } from "node:fs";\nprocess.on("exit", () => ${report});\n`);

console.log(`${cpus().length} x ${cpus()[0]?.model}, Node ${process.version}, load ${loadavg()[0]?.toFixed(1)}\n`);
console.log("| Links | Command | Wall s | CPU s | Peak MB | Chain CPU s |\n| --- | --- | --- | --- | --- | --- |");
const runs = [];
for (const count of counts.sort((a, b) => a - b)) runs.push({ count, ...(await campaign(count)) });

const misses = runs
  .filter((run) => run.count <= TARGET.links && (run.seconds >= TARGET.seconds || run.megabytes >= TARGET.megabytes))
  .map(({ count }) => `${count} links took more than ${TARGET.seconds} s or ${TARGET.megabytes} MB.`);
for (const figure of ["seconds", "cpuSeconds", "megabytes"] as const) {
  const perLink = runs.map((run) => run[figure] / run.count);
  if ((perLink.at(-1) ?? 0) > (perLink[0] ?? 0) * MOST_GROWTH)
    misses.push(`create's ${figure} grew faster than the count.`);
}
console.log(`\nLoad ${loadavg()[0]?.toFixed(1)}. ${misses.join(" ") || "create met its targets."}`);
process.exitCode = misses.length > 0 ? 1 : 0;
