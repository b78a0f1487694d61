// Builds the contracts into build/. docs/compiler.md lists the options.
import { existsSync, readdirSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { parseArgs } from "node:util";
import { Compiler, type Target } from "../tools/compiler";

const USAGE = "Usage: npm run build -- [--plain] [--for-tests] [--names] [contract or fixture ...]";
const root = join(import.meta.dirname, "..");

interface Contract {
  name: string;
  entry: string;
  folder: string;
}

const PRODUCTS: Contract[] = [
  { name: "linkdrop", entry: "src/contract/index.ts", folder: "" },
  { name: "poap", entry: "src/poap/index.ts", folder: "" },
  { name: "trial", entry: "src/trial/index.ts", folder: "" },
];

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
  const named = [...new Set(positionals)].map((wanted) => {
    const contract = all.find(({ name }) => name === wanted);
    if (!contract)
      throw new Error(`There is no contract "${wanted}". Choose from: ${all.map(({ name }) => name).join(", ")}`);
    return contract;
  });
  const chosen = named.length > 0 ? named : values["for-tests"] ? all : products;

  const targetOf = ({ name, entry, folder }: Contract, plain: boolean): Target => ({
    entry: join(root, entry),
    output: join(root, "build", values.names ? "names" : "", plain ? "plain" : "", folder, `${name}.wasm`),
    plain,
    nativeModule: join(root, "src/chain/native/index.ts"),
    withNames: values.names,
  });
  const alsoPlain =
    values["for-tests"] && !values.plain ? chosen.filter(({ name }) => name === "linkdrop" || name === "probe") : [];
  return [
    ...chosen.map((contract) => targetOf(contract, values.plain)),
    ...alsoPlain.map((contract) => targetOf(contract, true)),
  ];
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
