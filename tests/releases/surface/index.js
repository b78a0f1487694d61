// All that programs and stored data depend on, read from a built checkout. Each part has `take(checkout)`, which gives
// JSON, and may have its own `lost(released, today)`, which gives a sentence for each thing that is gone or changed.
import * as codes from "./codes.js";
import * as commandRuns from "./command-runs.js";
import * as flags from "./flags.js";
import * as links from "./links.js";
import * as methods from "./methods.js";
import * as modules from "./modules.js";
import * as records from "./records.js";
import * as types from "./types.js";

export const PARTS = { methods, records, codes, modules, types, links, flags, "command-runs": commandRuns };

/** A list is a set, and a released null stands for any value. */
export function lostFromTree(released, today, path = "") {
  if (today === undefined) return [`${path} is gone`];
  if (released === null) return [];
  if (Array.isArray(released))
    return released.filter((item) => !today.includes(item)).map((item) => `${path} lacks ${item}`);
  if (typeof released === "object" && typeof today === "object" && today !== null) {
    return Object.keys(released).flatMap((name) =>
      lostFromTree(released[name], today[name], path ? `${path} › ${name}` : name),
    );
  }
  return released === today ? [] : [`${path} was ${JSON.stringify(released)}, and is ${JSON.stringify(today)}`];
}

export const lostFrom = (part, released, today) => (PARTS[part].lost ?? lostFromTree)(released, today);
