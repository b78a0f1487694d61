// Work that takes a while: what a press starts, and code that is fetched only when it is needed.
import type { ComponentChildren } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { isLinkdropError } from "../../client/errors";
import { say } from "../languages/say";
import { messageFor } from "../messages";
import { Button } from "./controls";
import { Notice, Screen, Waiting } from "./screen";

/** A browser may never ask again for a script that failed, so only a reload helps. */
export const ReloadButton = () => <Button onClick={() => location.reload()}>{say("reload")}</Button>;

export const Failure = ({ error }: { error: unknown }) => (
  <>
    <Notice {...messageFor(error)} />
    {isLinkdropError(error, "ScriptMissing") && <ReloadButton />}
  </>
);

export interface Task {
  /** Does nothing while earlier work is running. The signal aborts once the screen has gone. */
  run(work: (signal: AbortSignal) => Promise<unknown>): void;
  isRunning: boolean;
  /** Why the last work failed, ready to show. */
  failure: ComponentChildren;
}

export function useTask(): Task {
  const running = useRef<AbortController | null>(null);
  const [state, setState] = useState<{ isRunning?: boolean; error?: unknown }>({});
  useLayoutEffect(() => () => running.current?.abort(), []);
  async function run(work: (signal: AbortSignal) => Promise<unknown>) {
    if (running.current) return;
    running.current = new AbortController();
    setState({ isRunning: true });
    try {
      await work(running.current.signal);
      setState({});
    } catch (error) {
      setState({ error });
    }
    running.current = null;
  }
  const { isRunning = false, error } = state;
  return { run, isRunning, failure: error !== undefined && <Failure error={error} /> };
}

interface LoadedProps<Module> {
  load: () => Promise<Module>;
  children: (module: Module) => ComponentChildren;
}

/** Code that has to be fetched first. Both fields are absent meanwhile. */
export function useLoaded<Module>(load: () => Promise<Module>): { module?: Module; error?: unknown } {
  const [state, setState] = useState<{ module?: Module; error?: unknown }>({});
  useEffect(() => {
    load().then(
      (module) => setState({ module }),
      (error: unknown) => setState({ error }),
    );
  }, []);
  return state;
}

/** A whole screen that needs such code. */
export function Loaded<Module>({ load, children }: LoadedProps<Module>) {
  const { module, error } = useLoaded(load);
  if (module) return <>{children(module)}</>;
  if (error === undefined) return <Waiting title={say("loading")} />;
  return (
    <Screen {...messageFor(error)}>
      <ReloadButton />
    </Screen>
  );
}
