import type { Client } from "../client";
import { LinkdropError } from "../errors";
import { Pace, sleep } from "./pace";
import { post, type RpcError } from "./post";

/** A node's considered answer. Faults of the line or the node are retried and never appear here. */
export type RpcReply = { result: unknown; error?: never } | { error: RpcError; result?: never };

/** One address is a pool of nodes that may be this far apart. The time has a margin for slow blocks. */
export const POOL_SPREAD = { blocks: 10, ms: 8000 } as const;

/** Jittered, so that requests which failed together do not all return together. */
function backoffMs({ retry }: Client, attempt: number): number {
  const ceiling = Math.min(retry.longestDelayMs, retry.firstDelayMs * 2 ** (attempt - 1));
  return Math.ceil((ceiling * (1 + Math.random())) / 2);
}

export const backOff = (client: Client, attempt: number) => sleep(backoffMs(client, attempt));

const mayStillCatchUp = ({ retry }: Client, attempt: number, startedAt: number) =>
  attempt < retry.attempts || Date.now() - startedAt < POOL_SPREAD.ms;

/** Counts the tries of a question that a node which is behind cannot answer, for as long as catching up can take. */
export async function* triesWhileBehind(client: Client): AsyncGenerator<number> {
  const startedAt = Date.now();
  for (let attempt = 1; ; attempt++) {
    yield attempt;
    if (!mayStillCatchUp(client, attempt, startedAt)) return;
    client.shared.rpcIndex++;
    await backOff(client, attempt);
  }
}

function paceOf({ shared }: Client, url: string): Pace {
  const pace = shared.paces.get(url) ?? new Pace();
  shared.paces.set(url, pace);
  return pace;
}

function unavailable(url: string, method: string, attempts: number, reason: string): LinkdropError {
  // Only the host is named, because providers put API keys in the path and the query.
  const { host } = new URL(url);
  const message = `The NEAR node at ${host} did not answer in ${attempts} ${attempts > 1 ? "tries" : "try"}: ${reason}.`;
  return new LinkdropError("NetworkUnavailable", message, { host, method, reason });
}

/** Sends the same bytes until a node answers. That is safe for a transaction too: the chain runs each only once. */
export async function exchange(client: Client, method: string, params: unknown): Promise<RpcReply> {
  const { rpcUrls, shared, retry } = client;
  const body = JSON.stringify({ jsonrpc: "2.0", id: 0, method, params });
  const startedAt = Date.now();
  let failures = 0;
  for (let attempt = 1; ; attempt++) {
    const index = shared.rpcIndex;
    const url = rpcUrls[index % rpcUrls.length] ?? "";
    const pace = paceOf(client, url);
    await pace.awaitTurn();
    const sentAt = Date.now();
    const answer = await post(client, url, body, { hasFailed: attempt > 1, isRationed: pace.refusedForMs > 0 });
    if (!("reason" in answer)) {
      pace.noteAnswer(sentAt);
      return "result" in answer ? answer : { error: answer };
    }

    const { reason, kind } = answer;
    const delayMs = Math.max(backoffMs(client, kind === "failed" ? ++failures : attempt), answer.askedDelayMs ?? 0);
    const triesAgain = {
      failed: failures < retry.attempts,
      behind: mayStillCatchUp(client, attempt, startedAt),
      rationed: pace.refusedForMs < retry.rateLimitWaitMs,
    }[kind];
    if (!triesAgain) {
      pace.forgetRefusals();
      throw unavailable(url, method, attempt, reason);
    }
    shared.rpcIndex = index + 1;
    client.onRetry?.({ method, attempt, reason, delayMs });
    if (kind === "rationed") slowDown(client, pace, delayMs);
    else await sleep(delayMs);
  }
}

function slowDown(client: Client, pace: Pace, delayMs: number): void {
  pace.noteRefusal(delayMs);
  if (!client.shared.hasSlowedDown) client.onSlowDown?.();
  client.shared.hasSlowedDown = true;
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
