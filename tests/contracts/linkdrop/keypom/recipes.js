import { readFileSync } from "node:fs";

const sections = readFileSync(new URL("../../../../docs/recipes.md", import.meta.url), "utf8").split(/^## /m);

/**
 * The JSON blocks under a heading of docs/recipes.md. `values` fill the placeholders, and names under `near` move under
 * the test chain's root.
 */
export function recipe(chain, heading, values) {
  const section = sections.find((text) => text.startsWith(`${heading}\n`));
  const fill = (_, value) => {
    if (typeof value !== "string") return value;
    const name = /^<(.+)>$/.exec(value)?.[1];
    if (name === undefined) return value.replace(/\.near$/, `.${chain.root.id}`);
    if (!(name in values)) throw new Error(`No value for <${name}> in "${heading}"`);
    return values[name];
  };
  return [...section.matchAll(/```json\n(.*?)```/gs)].map(([, json]) => JSON.parse(json, fill));
}
