import type { Choices, PoolSettings } from "../harsh-settings";

/** The faults that a request can meet. docs/localnet.md describes each. */
export const FAULTS = [
  "request-lost",
  "reply-lost",
  "no-reply",
  "502-before",
  "502-after",
  "429",
  "untracked-shard",
  "dropped",
] as const;

export type Fault = (typeof FAULTS)[number];

/** What the next requests meet, in place of chance. With no fields: one request, a fresh member, and no fault. */
export interface Pin {
  /** Only requests for this RPC method or history path. Others pass the pin by. */
  method?: string;
  count?: number;
  /** A lagging member is `lagBlocks` behind. */
  member?: "fresh" | "lagging";
  /** A member whose head stays at this height, however slowly the test runs. */
  stalledAt?: number;
  fault?: Fault;
}

export interface LoggedRequest {
  /** The RPC method, or the history service's path. */
  method: string;
  params: unknown;
  fate: Fault | "answered";
  /** How many blocks behind its member was. */
  lag: number;
  /** The name of the RPC error that the member gave, such as TIMEOUT_ERROR, or Expired for a refused transaction. */
  error?: string;
}

export interface Pool {
  url: string;
  /** The imitation of FastNear's history service. */
  historyUrl: string;
  /** Changes the settings that are named, and keeps the rest. */
  set(choices: Choices<PoolSettings>): Promise<void>;
  /** Pins are used in the order in which they were given. */
  pin(pin: Pin): Promise<void>;
  unpin(): Promise<void>;
  /** Makes all that has happened so far old news, which every member and the history service know. */
  catchUp(): Promise<void>;
  /** Every request so far, in order of arrival. */
  requests(): Promise<LoggedRequest[]>;
  stop(): Promise<void>;
}
