// Runs one task away from the page's thread.
import type { ProgressOptions } from "../../../campaign";
import { messageOf } from "../../../campaign/errors";
import { isLinkdropError } from "../../../client/errors";
import { NODE_IS_BUSY } from "../../config";
import type { Reply } from "./messages";
import { TASKS } from "./tasks";

const PROGRESS_EVERY_MS = 100;

const reply = (message: Reply) => postMessage(message);

let reportedAt = 0;
const onProgress: ProgressOptions["onProgress"] = (progress) => {
  if (progress.done > 0 && progress.done < progress.total && Date.now() - reportedAt < PROGRESS_EVERY_MS) return;
  reportedAt = Date.now();
  reply({ progress });
};

addEventListener(NODE_IS_BUSY, () => reply({ isNodeBusy: true }));
addEventListener(
  "message",
  async ({ data: { task, input } }: MessageEvent<{ task: keyof typeof TASKS; input: never }>) => {
    try {
      reply({ result: await TASKS[task](input, { onProgress }) });
    } catch (error) {
      const { code, facts } = isLinkdropError(error) ? error : { code: "Unexpected", facts: {} };
      reply({ failure: { code, message: messageOf(error), facts } });
    }
  },
);
