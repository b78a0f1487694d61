// Builds the contracts into build/. docs/compiler.md lists the options.
import { existsSync, readdirSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { parseArgs } from "node:util";
import { Compiler, type Target } from "../tools/compiler";

const USAGE = "Usage: npm run build -- [--plain] [--for-tests] [--names] [[plain/]contract or fixture ...]";
const root = join(import.meta.dirname, "..");

interface Contract {
  name: string;
  entry: string;
  folder: string;
}

const PRODUCTS: Contract[] = [
  { name: "linkdrop", entry: "src/contracts/linkdrop/index.ts", folder: "" },
  { name: "poap", entry: "src/contracts/poap/index.ts", folder: "" },
  { name: "trial", entry: "src/contracts/trial/index.ts", folder: "" },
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

function targetsOf(args: string[]): Target[] {
  const flag = { type: "boolean", default: false } as const;
  const options = { plain: flag, "for-tests": flag, names: flag };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const products = PRODUCTS.filter(({ entry }) => existsSync(join(root, entry)));
  const all = [...products, ...fixtures()];
  const targetOf = (wanted: string): Target => {
    const name = wanted.replace(/^plain\//, "");
    const contract = all.find((known) => known.name === name);
    if (!contract)
      throw new Error(`There is no contract "${wanted}". Choose from: ${all.map(({ name }) => name).join(", ")}`);
    const plain = values.plain || name !== wanted;
    return {
      entry: join(root, contract.entry),
      output: join(root, "build", values.names ? "names" : "", plain ? "plain" : "", contract.folder, `${name}.wasm`),
      plain,
      nativeModule: join(root, "src/contracts/shared/native/index.ts"),
      withNames: values.names,
    };
  };

  const unnamed = values["for-tests"] ? all : products;
  const chosen = positionals.length > 0 ? positionals : unnamed.map(({ name }) => name);
  const alsoPlain = values["for-tests"] ? chosen.filter((name) => PLAIN_FOR_TESTS.includes(name)) : [];
  const targets = [...chosen, ...alsoPlain.map((name) => `plain/${name}`)].map(targetOf);
  return [...new Map(targets.map((target) => [target.output, target])).values()];
}

function fail(message: string): void {
  console.error(message);
  process.exitCode = 1;
}

async function build(compiler: Compiler, target: Target): Promise<void> {
  const output = relative(root, target.output);
  try {
    const { bytes, wasCached } = await compiler.build(target);
    console.log(`${output}: ${bytes.toLocaleString("en-US")} bytes${wasCached ? " (up to date)" : ""}`);
  } catch (error) {
    fail(`${output} failed: ${(error as Error).message}`);
  }
}

try {
  const targets = targetsOf(process.argv.slice(2));
  const compiler = new Compiler(join(root, ".cache", "compiler"), (step) => console.log(`${step}…`));
  await Promise.all(targets.map((target) => build(compiler, target)));
} catch (error) {
  fail(`${(error as Error).message}\n${USAGE}`);
}
