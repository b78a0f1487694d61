// The package's export paths, and what each gives at run time.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { importEntry, manifestOf } from "./checkout.js";

export async function take(checkout) {
  const { name, bin, exports } = manifestOf(checkout);
  const entries = {};
  for (const [path, target] of Object.entries(exports)) {
    if (typeof target === "string") entries[path] = existsSync(join(checkout, target)) ? "file" : undefined;
    else {
      const members = Object.entries(await importEntry(checkout, path));
      entries[path] = Object.fromEntries(members.map(([member, value]) => [member, typeof value]));
    }
  }
  return { name, commands: Object.keys(bin), entries };
}
