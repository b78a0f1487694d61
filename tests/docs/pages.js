// Reads the manual's pages. Paths are relative to the project.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));

export const read = (path) => readFileSync(join(PROJECT, path), "utf8");

/** The text of each fenced block in that language, in the page's order. */
export const codeBlocks = (path, language) =>
  Array.from(read(path).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms")), ([, code]) => code);
