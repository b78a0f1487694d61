// What passes between the page and its worker.
import type { Stage } from "../../../campaign";
import type { Facts, Progress } from "../../../client";

export type Reply =
  | { progress: Progress<Stage> }
  | { isNodeBusy: true }
  | { result: unknown }
  // A copied error would lose its class and its fields.
  | { failure: { code: string; message: string; facts: Facts } };
