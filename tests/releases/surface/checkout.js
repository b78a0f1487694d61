// Finds things in a built checkout of any release, whatever its layout.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";

export const CONTRACTS = ["linkdrop", "poap", "trial"];

export const manifestOf = (checkout) => JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));

export const commandOf = (checkout) => join(checkout, manifestOf(checkout).bin.linkdrop);

export const importEntry = (checkout, entry) =>
  import(pathToFileURL(join(checkout, manifestOf(checkout).exports[entry].default)));

export const filesIn = (checkout, folder, pattern) =>
  readdirSync(join(checkout, folder), { recursive: true })
    .sort()
    .filter((file) => pattern.test(file))
    .map((file) => join(checkout, folder, file));

export const byContract = (describe) => Object.fromEntries(CONTRACTS.map((name) => [name, describe(name)]));

/** The first release kept its contracts in src/contract, src/poap and src/trial. */
export function contractFiles(checkout, name, pattern) {
  const folder = name === "linkdrop" ? "(linkdrop|contract)" : name;
  return filesIn(checkout, "src", new RegExp(`^(contracts/)?${folder}/${pattern}\\.ts$`));
}

/** A contract with all that it imports, as one script whose top-level variables are global. */
export function contractScript(checkout, name) {
  const [entry] = contractFiles(checkout, name, "index");
  const { outputFiles } = buildSync({
    stdin: {
      contents: `import * as methods from ${JSON.stringify(entry)}; globalThis.methods = methods;`,
      resolveDir: checkout,
    },
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
    bundle: true,
    format: "esm",
    write: false,
  });
  return outputFiles[0].text;
}
