// Steps of a flow that the browser's Back, Forward and Reload understand.
import { useLayoutEffect, useState } from "preact/hooks";
import { dig } from "../../client/json";
import { currentPlace, keepInTab, keptInTab, writeEntry } from "../tab-history";

export interface Steps<Place extends { step: string }> {
  place: Place | { step: "start" };
  go(next: Place): void;
  /** Goes on, and leaves the present step out of the history. */
  replace(next: Place): void;
  backTo(earlier: Place | { step: "start" }): void;
}

const START = { step: "start" } as const;

/** An entry that another `flow` left counts as the start. `resumeAt` overrides the entry that the page opened on. */
export function useSteps<Place extends { step: string }>(flow: string, resumeAt?: Steps<Place>["place"]): Steps<Place> {
  type Here = Steps<Place>["place"];
  const read = () => (dig(currentPlace(), "flow") === flow ? (currentPlace() as Here) : START);
  const [place, setPlace] = useState<Here>(() => {
    if (resumeAt) writeEntry("replaceState", { ...resumeAt, flow });
    return read();
  });
  useLayoutEffect(() => {
    const follow = () => setPlace(read());
    addEventListener("popstate", follow);
    return () => removeEventListener("popstate", follow);
  }, [flow]);

  function move(how: "pushState" | "replaceState", next: Here, cameFrom: unknown) {
    writeEntry(how, { ...next, flow, cameFrom });
    setPlace(next);
  }
  const cameFrom = () => dig(currentPlace(), "cameFrom");
  return {
    place,
    go: (next) => move("pushState", next, place.step),
    replace: (next) => move("replaceState", next, cameFrom()),
    backTo: (earlier) => (cameFrom() === earlier.step ? history.back() : move("replaceState", earlier, null)),
  };
}

/** A field's text, which is still there after Back or a reload. */
export function useKeptText(name: string, initial: () => string): [string, (text: string) => void] {
  const [text, setText] = useState(() => `${keptInTab(name) ?? initial()}`);
  useLayoutEffect(() => keepInTab(name, text), [text]);
  return [text, setText];
}
