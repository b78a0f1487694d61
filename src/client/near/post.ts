// One HTTP request to a node, and what its reply means.
import type { Client } from "../client";
import { dig, isObject, tryParseJson } from "../json";

export interface RpcError {
  /** Such as UNKNOWN_ACCOUNT. */
  cause: string;
  data: unknown;
  info?: unknown;
}

/** A fault of the line or of one node, which says nothing about the request. */
export interface Fault {
  reason: string;
  kind: "failed" | "rationed" | "behind";
  askedDelayMs?: number;
}

const PASSING_CAUSES =
  /^(TIMEOUT_ERROR|INTERNAL_ERROR|NO_SYNCED_BLOCKS|NOT_SYNCED_YET|UNAVAILABLE_SHARD|DOES_NOT_TRACK_SHARD|REQUEST_ROUTED)$/;
const LONGEST_ASKED_DELAY_MS = 60_000;
const RATIONED = { reason: "rate limited", kind: "rationed" } as const;

function askedDelayMs(response: Response): number {
  const header = response.headers.get("retry-after") ?? "0";
  const ms = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Math.min(ms || 0, LONGEST_ASKED_DELAY_MS);
}

function readReply(response: Response, reply: unknown): Fault | { result: unknown } | RpcError {
  const { status } = response;
  if (status === 429 || dig(reply, "error", "code") === -429) {
    return { ...RATIONED, askedDelayMs: askedDelayMs(response) };
  }
  if (status === 408 || status >= 500) {
    return { reason: `HTTP ${status}`, kind: "failed", askedDelayMs: askedDelayMs(response) };
  }
  if (isObject(reply) && "result" in reply) return { result: reply.result };
  const error = dig(reply, "error");
  if (!isObject(error)) {
    if (!response.ok) return { cause: `HTTP ${status}`, data: undefined };
    return { reason: "the reply was not JSON-RPC", kind: "failed" };
  }
  const cause = `${dig(error, "cause", "name") ?? error.name ?? error.message}`;
  if (PASSING_CAUSES.test(cause)) return { reason: cause, kind: "failed" };
  const rejection = cause === "INVALID_TRANSACTION" ? JSON.stringify(error) : "";
  if (/"Shard(Congested|Stuck)"/.test(rejection)) return { reason: "congestion", kind: "failed" };
  if (rejection.includes('"InvalidChain"')) return { reason: "it is behind", kind: "behind" };
  const info = dig(error, "cause", "info");
  return { cause, data: error.data ?? info, info };
}

/** A node that rations can be reached, yet lets the page read no reply at all, even to a request that asks nothing. */
async function hidesEveryReply({ fetch = globalThis.fetch }: Client, url: string, signal: AbortSignal) {
  const isAnswered = (mode: "cors" | "no-cors") =>
    fetch(url, { method: "HEAD", mode, signal }).then(
      () => true,
      () => false,
    );
  return !(await isAnswered("cors")) && isAnswered("no-cors");
}

/** What is known when a request leaves. */
interface Past {
  hasFailed: boolean;
  isRationed: boolean;
}

export async function post(
  client: Client,
  url: string,
  body: string,
  past: Past,
): Promise<Fault | { result: unknown } | RpcError> {
  const { fetch = globalThis.fetch } = client;
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), client.retry.timeoutMs);
  try {
    const headers = { "content-type": "application/json", ...client.headers };
    const response = await fetch(url, { method: "POST", headers, body, signal: timeout.signal });
    return readReply(response, tryParseJson(await response.text()));
  } catch (error) {
    if (timeout.signal.aborted) return { reason: `no reply in ${client.retry.timeoutMs} ms`, kind: "failed" };
    // A browser reports a 429 that has no CORS headers as a failed connection.
    const mayBeRefusal = "location" in globalThis && (past.hasFailed || past.isRationed);
    if (mayBeRefusal && (past.isRationed || (await hidesEveryReply(client, url, timeout.signal)))) return RATIONED;
    return { reason: `${dig(error, "cause", "code") ?? "the connection failed"}`, kind: "failed" };
  } finally {
    clearTimeout(timer);
  }
}
