// The contracts' packed records. A field is known by its place in its template, and a template by its key prefix or its
// callback, so renaming or moving one changes nothing here.
import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { byContract, contractScript } from "./checkout.js";

const isObject = (value) => typeof value === "object" && value !== null;
const isTemplate = (value) =>
  isObject(value) && Object.keys(value)[0] === "version" && typeof value.version === "number";
const fieldsOf = (template) =>
  Object.fromEntries(Object.entries(template).map(([name, value]) => [name, inspect(value)]));

/** Loads the contract, and looks through its variables for templates and for the objects that pair one with a string. */
function recordsOf(script) {
  const variables = {};
  runInNewContext(script, variables);
  const global = runInNewContext("globalThis", variables);
  const [seen, keyed, unkeyed] = [new Set(Object.values(variables).filter(isObject)), [], new Set()];
  for (const holder of seen) {
    if (holder === global) continue;
    const members = Object.values(holder);
    members.filter(isObject).forEach((member) => seen.add(member));
    if (isTemplate(holder)) unkeyed.add(holder);
    const template = members.find(isTemplate);
    if (template) keyed.push(...members.filter((key) => typeof key === "string").map((key) => [key, template]));
  }
  for (const [, template] of keyed) unkeyed.delete(template);
  const all = [...keyed, ...Array.from(unkeyed, (template) => [null, template])];
  return all.map(([key, template]) => ({ key, fields: fieldsOf(template) }));
}

export const take = (checkout) => byContract((contract) => recordsOf(contractScript(checkout, contract)));

function lostFields(released, today) {
  const [names, defaults] = [Object.keys(today), Object.values(today)];
  return Object.entries(released).flatMap(([name, value], place) => {
    if (defaults[place] === undefined) return `field ${place} (${name}) is gone`;
    if (defaults[place] !== value)
      return `field ${place} (${name}) defaulted to ${value}, and defaults to ${defaults[place]}`;
    // Two fields with the same default can be told apart only by their names.
    const isMoved = names.includes(name) && names[place] !== name;
    return isMoved ? `field ${place} (${name}) has moved to ${names.indexOf(name)}` : [];
  });
}

/** A record without a key lies inside other records, so any template may be the one that reads it. */
export const lost = (released, today) =>
  Object.entries(released).flatMap(([contract, records]) =>
    records.flatMap(({ key, fields }) => {
      const candidates = today[contract].filter((record) => record.key === key);
      const losses = candidates.map((record) => lostFields(fields, record.fields));
      const [fewest = ["it is gone"]] = losses.sort((a, b) => a.length - b.length);
      return fewest.map((loss) => `${contract}, record ${JSON.stringify(key)}: ${loss}`);
    }),
  );
