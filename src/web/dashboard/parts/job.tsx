// Long work that a press starts: its progress, the wallet's approvals, and its failure.
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Stage, STAGE_NAMES } from "../../../campaign/progress";
import type { Progress } from "../../../client";
import { isLinkdropError } from "../../../client/errors";
import { NODE_IS_BUSY } from "../../config";
import { sayTitled } from "../../languages/say";
import { Button } from "../../ui/controls";
import { Notice } from "../../ui/screen";
import { ReloadButton } from "../../ui/task";
import type { Approval, JobOptions } from "../jobs";
import { errorText } from "./error-text";

interface JobFacts {
  isRunning?: boolean;
  progress?: Progress<Stage>;
  approval?: Approval | null;
  error?: unknown;
}

export interface Job extends JobFacts {
  /** Does nothing while earlier work is running. */
  run(work: (options: Required<JobOptions>) => Promise<unknown>): void;
  /** Aborts the work's signal, as leaving the screen does. */
  stop(): void;
}

export function useJob(): Job {
  const running = useRef<AbortController | null>(null);
  const [facts, setFacts] = useState<JobFacts>({});
  const stop = () => running.current?.abort();
  useLayoutEffect(() => stop, []);
  const run: Job["run"] = async (work) => {
    if (running.current) return;
    const { signal } = (running.current = new AbortController());
    const add = (more: JobFacts) => setFacts((earlier) => ({ ...earlier, ...more }));
    setFacts({ isRunning: true });
    try {
      await work({ signal, onProgress: (progress) => add({ progress }), onApproval: (approval) => add({ approval }) });
      setFacts({});
    } catch (error) {
      setFacts(error === signal.reason ? {} : { error });
    }
    running.current = null;
  };
  return { ...facts, run, stop };
}

export const Failure = ({ title, error, advice }: { title: string; error: unknown; advice?: ComponentChildren }) => (
  <>
    <Notice
      title={title}
      text={
        <>
          {errorText(error)} {advice}
        </>
      }
    />
    {isLinkdropError(error, "ScriptMissing") && <ReloadButton />}
  </>
);

export function ProgressBar({ progress, doing = "Working" }: { progress?: Progress<Stage>; doing?: string }) {
  const [busyAt, setBusyAt] = useState<{ progress?: Progress<Stage> }>();
  useLayoutEffect(() => {
    const show = () => setBusyAt({ progress });
    addEventListener(NODE_IS_BUSY, show);
    return () => removeEventListener(NODE_IS_BUSY, show);
  }, [progress]);
  const name = progress ? STAGE_NAMES[progress.stage] : doing;
  const count = progress && progress.total > 1 ? progress : undefined;
  return (
    <div class="progress">
      <span role="status">{name}…</span>
      <span class="small">{count && `${count.done.toLocaleString("en")} of ${count.total.toLocaleString("en")}`}</span>
      {count ? (
        <progress key="count" aria-label={name} value={count.done} max={count.total} />
      ) : (
        <progress aria-label={name} />
      )}
      {busyAt && busyAt.progress === progress && <Notice tone="plain" {...sayTitled("networkBusy")} />}
    </div>
  );
}

const PURPOSES: Record<Approval["purpose"], string> = {
  start: "It gives this page a key that can only call the linkdrop contract, and sends any NEAR that is needed.",
  "set-up": "It pays for setting up a keepsake or a token.",
  tokens: "It sends the tokens.",
  nfts: "It sends the NFTs.",
  finish: "It removes this page's key, and returns what was not needed.",
};

interface JobStateProps {
  job: Job;
  /** What to call the work until it reports a stage. */
  doing?: string;
  /** The title of its failure. Without one, the screen shows the error itself. */
  failed?: string;
  advice?: ComponentChildren;
  /** Any job can be stopped while it waits for the wallet. This one can be at any time. */
  canStop?: boolean;
}

export function JobState({ job, doing, failed, advice, canStop }: JobStateProps) {
  const { isRunning, progress, approval, error, stop } = job;
  if (!isRunning) return error !== undefined && failed ? <Failure title={failed} {...{ error, advice }} /> : null;
  return (
    <div class="stack">
      {approval && (
        <Notice
          tone="good"
          title={`Approve in your wallet (${approval.number} of ${approval.total})`}
          text={PURPOSES[approval.purpose]}
        />
      )}
      <ProgressBar {...{ progress, doing }} />
      {(approval || canStop) && (
        <div class="buttons">
          <Button kind="secondary" onClick={stop}>
            {approval ? "Stop waiting" : "Stop"}
          </Button>
        </div>
      )}
    </div>
  );
}
