import { useEffect, useRef, useState } from "preact/hooks";
import { fetched } from "../fetched-code";
import { readLink, type LinkState } from "./read-link";
import { isUnsettled, type Destination, type Request, type Session } from "./session";

/** Signing and sending are not needed to show an offer. */
export const loadSending = () => fetched(import("./send"));

/** A claim that was refused, so that its form can come back as it was left. */
export interface Setback {
  error: unknown;
  destination: Destination;
  password?: string;
}

export type FlowState = (LinkState & { setback?: Setback }) | { screen: "opening" } | { screen: "sending" };

export interface Flow {
  state: FlowState;
  /** Finishes a pending claim if there is one, and otherwise reads the link. */
  open(): void;
  /** Reads the link again without leaving the screen. */
  refresh(): Promise<void>;
  send(request: Request, password?: string): void;
}

export function useLink(session: Session): Flow {
  const [state, setState] = useState<FlowState>({ screen: "opening" });
  const latestTask = useRef(0);

  /** A slow answer must not replace the screen that a later one has drawn. */
  async function show(task: Promise<FlowState>): Promise<void> {
    const number = ++latestTask.current;
    const next = await task;
    if (number === latestTask.current) setState(next);
  }

  async function settle(request: Request, password?: string): Promise<FlowState> {
    try {
      const { sendClaim } = await loadSending();
      return { screen: "receipt", receipt: await sendClaim(session, request, password) };
    } catch (error) {
      if (isUnsettled(error)) return { screen: "stopped", error };
      return { ...(await readLink(session)), setback: { error, destination: request.destination, password } };
    }
  }

  function send(request: Request, password?: string): void {
    setState({ screen: "sending" });
    void show(settle(request, password));
  }

  function open(): void {
    const { pending, receipts, hasMovedOn } = session.memory.read();
    const receipt = receipts.at(-1);
    if (pending) return send(pending);
    if (receipt && !hasMovedOn) return setState({ screen: "receipt", receipt });
    setState({ screen: "opening" });
    void show(readLink(session));
  }

  useEffect(open, [session]);
  return { state, open, send, refresh: () => show(readLink(session)) };
}
