import type { Client } from "../client";
import { LinkdropError } from "../errors";
import { dig, isObject, tryParseJson } from "../json";

/** A node's considered answer. Faults of the line or the node are retried and never appear here. */
export type RpcReply = ({ result: unknown; error?: never } | { error: RpcError; result?: never }) & {
  /** An earlier try may have reached a node although its answer did not reach us. */
  wasRetried: boolean;
};

export interface RpcError {
  /** Such as UNKNOWN_ACCOUNT. */
  cause: string;
  data: unknown;
  info?: unknown;
}

interface Fault {
  reason: string;
  askedDelayMs?: number;
}

const PASSING_CAUSES =
  /^(TIMEOUT_ERROR|INTERNAL_ERROR|NO_SYNCED_BLOCKS|NOT_SYNCED_YET|UNAVAILABLE_SHARD|REQUEST_ROUTED)$/;
const PASSING_REJECTIONS = /"Shard(Congested|Stuck)"/;
const LONGEST_ASKED_DELAY_MS = 60_000;

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Jittered, so that requests which failed together do not all return together. */
function backoffMs({ retry }: Client, attempt: number): number {
  const ceiling = Math.min(retry.longestDelayMs, retry.firstDelayMs * 2 ** (attempt - 1));
  return Math.ceil((ceiling * (1 + Math.random())) / 2);
}

export const backOff = (client: Client, attempt: number) => sleep(backoffMs(client, attempt));

function askedDelayMs(response: Response): number {
  const header = response.headers.get("retry-after") ?? "0";
  const ms = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Math.min(ms || 0, LONGEST_ASKED_DELAY_MS);
}

async function post(client: Client, url: string, body: string): Promise<Fault | { result: unknown } | RpcError> {
  const { fetch = globalThis.fetch } = client;
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), client.retry.timeoutMs);
  let response: Response;
  let reply: unknown;
  try {
    const headers = { "content-type": "application/json", ...client.headers };
    response = await fetch(url, { method: "POST", headers, body, signal: timeout.signal });
    reply = tryParseJson(await response.text());
  } catch (error) {
    if (timeout.signal.aborted) return { reason: `no reply in ${client.retry.timeoutMs} ms` };
    return { reason: `${dig(error, "cause", "code") ?? "the connection failed"}` };
  } finally {
    clearTimeout(timer);
  }

  const { status } = response;
  if (status === 429 || dig(reply, "error", "code") === -429) {
    return { reason: "rate limited", askedDelayMs: askedDelayMs(response) };
  }
  if (status === 408 || status >= 500) return { reason: `HTTP ${status}`, askedDelayMs: askedDelayMs(response) };
  if (isObject(reply) && "result" in reply) return { result: reply.result };
  const error = dig(reply, "error");
  if (!isObject(error)) {
    return response.ok ? { reason: "the reply was not JSON-RPC" } : { cause: `HTTP ${status}`, data: undefined };
  }
  const cause = `${dig(error, "cause", "name") ?? error.name ?? error.message}`;
  if (PASSING_CAUSES.test(cause)) return { reason: cause };
  if (cause === "INVALID_TRANSACTION" && PASSING_REJECTIONS.test(JSON.stringify(error)))
    return { reason: "congestion" };
  const info = dig(error, "cause", "info");
  return { cause, data: error.data ?? info, info };
}

/** Sends the same bytes until a node answers. That is safe for a transaction too: the chain runs each only once. */
export async function exchange(client: Client, method: string, params: unknown): Promise<RpcReply> {
  const { rpcUrls, shared, retry } = client;
  const body = JSON.stringify({ jsonrpc: "2.0", id: 0, method, params });
  for (let attempt = 1; ; attempt++) {
    const index = shared.rpcIndex;
    const url = rpcUrls[index % rpcUrls.length] ?? "";
    const answer = await post(client, url, body);
    const wasRetried = attempt > 1;
    if ("result" in answer) return { result: answer.result, wasRetried };
    if ("cause" in answer) return { error: answer, wasRetried };

    const { reason } = answer;
    // Only the host is named, because providers put API keys in the path and the query.
    const { host } = new URL(url);
    if (attempt >= retry.attempts) {
      const message = `The NEAR node at ${host} did not answer in ${attempt} ${attempt > 1 ? "tries" : "try"}: ${reason}.`;
      throw new LinkdropError("NetworkUnavailable", message, { host, method, reason });
    }
    shared.rpcIndex = index + 1;
    const delayMs = Math.max(backoffMs(client, attempt), answer.askedDelayMs ?? 0);
    client.onRetry?.({ method, attempt, reason, delayMs });
    await sleep(delayMs);
  }
}

export function rpcRefusal(method: string, { cause, data }: RpcError): LinkdropError {
  const detail = data === undefined ? "" : ` ${JSON.stringify(data).slice(0, 500)}`;
  return new LinkdropError("RpcRefused", `The NEAR node refused ${method}: ${cause}${detail}`, { cause, data });
}

/** Any JSON-RPC method, with retries. */
export async function rpc<Result>(client: Client, method: string, params: unknown): Promise<Result> {
  const { result, error } = await exchange(client, method, params);
  if (error) throw rpcRefusal(method, error);
  return result as Result;
}
