import type { ProgressOptions } from "../../../campaign";
import { LinkdropError } from "../../../client/errors";
import { NODE_IS_BUSY } from "../../config";
import { fetched } from "../../fetched-code";
import { readDashboardConfig } from "../config";
import type { Reply } from "./messages";
import type { TASKS } from "./tasks";

type Tasks = typeof TASKS;
export type ResultOf<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

/** Each task gets a worker of its own, so that aborting ends it at once and its memory goes with it. */
export function inWorker<Name extends keyof Tasks>(
  task: Name,
  input: Parameters<Tasks[Name]>[0],
  { signal, onProgress }: ProgressOptions & { signal: AbortSignal },
): Promise<ResultOf<Name>> {
  signal.throwIfAborted();
  const worker = new Worker(readDashboardConfig().workerUrl, { type: "module" });
  return new Promise<ResultOf<Name>>((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    worker.onerror = (event) => resolve(fetched(Promise.reject(event)));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("progress" in data) onProgress?.(data.progress);
      else if ("isNodeBusy" in data) dispatchEvent(new Event(NODE_IS_BUSY));
      else if ("result" in data) resolve(data.result as ResultOf<Name>);
      else reject(new LinkdropError(data.failure.code, data.failure.message, data.failure.facts));
    };
    worker.postMessage({ task, input });
  }).finally(() => worker.terminate());
}
