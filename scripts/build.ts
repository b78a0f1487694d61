// Builds the contracts into build/. docs/compiler.md lists the options.
import { existsSync, readdirSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { parseArgs } from "node:util";
import { type AbiTarget, Compiler, type Target } from "../tools/compiler";

const USAGE = "Usage: npm run build -- [--plain] [--for-tests] [--names] [[plain/]contract or fixture ...]";
const root = join(import.meta.dirname, "..");

interface Contract {
  name: string;
  entry: string;
  folder: string;
  /** The module that its ABI is generated from. The tests' fixtures have none. */
  wire?: string;
}

/** A wasm file, and the ABI that has to be made before it. */
interface Job {
  target: Target;
  abi?: AbiTarget;
}

const PRODUCTS: Contract[] = [
  {
    name: "linkdrop",
    entry: "src/contracts/linkdrop/index.ts",
    folder: "",
    wire: "src/contracts/linkdrop/wire/index.ts",
  },
  { name: "poap", entry: "src/contracts/poap/index.ts", folder: "", wire: "src/contracts/poap/wire.ts" },
  { name: "trial", entry: "src/contracts/trial/index.ts", folder: "", wire: "src/contracts/trial/wire.ts" },
];

/** The tests compare these with their snapshot builds, or use them as tokens that burn what stock ones do. */
const PLAIN_FOR_TESTS = ["linkdrop", "probe", "ft", "nft"];

function fixtures(): Contract[] {
  const folder = "tests/fixtures";
  return (existsSync(join(root, folder)) ? readdirSync(join(root, folder)).sort() : [])
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".d.ts"))
    .map((file) => ({
      name: basename(file, ".ts"),
      entry: join(folder, file),
      folder: "fixtures",
    }));
}

function jobsOf(args: string[]): Job[] {
  const flag = { type: "boolean", default: false } as const;
  const options = { plain: flag, "for-tests": flag, names: flag };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const products = PRODUCTS.filter(({ entry }) => existsSync(join(root, entry)));
  const all = [...products, ...fixtures()];
  const jobOf = (wanted: string): Job => {
    const name = wanted.replace(/^plain\//, "");
    const contract = all.find((known) => known.name === name);
    if (!contract)
      throw new Error(`There is no contract "${wanted}". Choose from: ${all.map(({ name }) => name).join(", ")}`);
    const plain = values.plain || name !== wanted;
    const entry = join(root, contract.entry);
    const abi = contract.wire
      ? { name, entry, wire: join(root, contract.wire), output: join(root, "build", `${name}.abi.json`) }
      : undefined;
    const target = {
      entry,
      output: join(root, "build", values.names ? "names" : "", plain ? "plain" : "", contract.folder, `${name}.wasm`),
      plain,
      nativeModule: join(root, "src/contracts/shared/native/index.ts"),
      abi: abi?.output,
      withNames: values.names,
    };
    return { target, abi };
  };

  const unnamed = values["for-tests"] ? all : products;
  const chosen = positionals.length > 0 ? positionals : unnamed.map(({ name }) => name);
  const alsoPlain = values["for-tests"] ? chosen.filter((name) => PLAIN_FOR_TESTS.includes(name)) : [];
  const jobs = [...chosen, ...alsoPlain.map((name) => `plain/${name}`)].map(jobOf);
  return [...new Map(jobs.map((job) => [job.target.output, job])).values()];
}

function fail(message: string): void {
  console.error(message);
  process.exitCode = 1;
}

async function build(compiler: Compiler, { target, abi }: Job): Promise<void> {
  const output = relative(root, target.output);
  try {
    if (abi) await compiler.describe(abi);
    const { bytes, wasCached } = await compiler.build(target);
    console.log(`${output}: ${bytes.toLocaleString("en-US")} bytes${wasCached ? " (up to date)" : ""}`);
  } catch (error) {
    fail(`${output} failed: ${(error as Error).message}`);
  }
}

try {
  const jobs = jobsOf(process.argv.slice(2));
  const compiler = new Compiler(join(root, ".cache", "compiler"), (step) => console.log(`${step}…`));
  await Promise.all(jobs.map((job) => build(compiler, job)));
} catch (error) {
  fail(`${(error as Error).message}\n${USAGE}`);
}
