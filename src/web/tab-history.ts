// What the page keeps in the tab's history. It survives a reload even where storage is off, and ends with the tab.
import { dig, isObject } from "../client/json";

let kept: Record<string, unknown> | undefined;

/** Which step of a flow the current entry stands for. */
export const currentPlace = (): unknown => dig(history.state, "place");

export function writeEntry(how: "pushState" | "replaceState", place: unknown): void {
  try {
    history[how]({ place, kept: allKept() }, "");
  } catch {
    // Safari limits how often the history may change. The next write catches up.
  }
}

function allKept(): Record<string, unknown> {
  if (kept) return kept;
  const found = dig(history.state, "kept");
  // Each entry has a copy, and the one that the visitor returns to may be out of date.
  addEventListener("popstate", () => writeEntry("replaceState", currentPlace()));
  return (kept = isObject(found) ? found : {});
}

export const keptInTab = (name: string): unknown => allKept()[name];

export function keepInTab(name: string, value: unknown): void {
  if (allKept()[name] === value) return;
  allKept()[name] = value;
  writeEntry("replaceState", currentPlace());
}
