import type { Choices, PoolSettings } from "../harsh-settings";
import { answerHistory } from "../history/service";
import { Node } from "../node/node";
import type { Producer } from "../node/producer";
import { isRecord, parseRecord } from "../protocol/json";
import { dispatch, PUBLIC_METHODS } from "../rpc/dispatch";
import { type HttpRequest, type Reply, type Response, serve } from "../rpc/server";
import { Gateway, type Service } from "./gateway";
import type { Fault, LoggedRequest, Pool } from "./types";

/** An instant chain makes no blocks while it is idle, and then no member would ever catch up or time out. */
const IDLE_BLOCK_MS = 60;

const page = (httpStatus: number, title: string): Response => ({
  httpStatus,
  page: `<html><body><h1>${httpStatus} ${title}</h1></body></html>`,
});

/** What the sender gets, for the faults that keep a request from its member and those that keep the reply back. */
const TURNED_AWAY: { [fault in Fault]?: Response } = {
  "request-lost": null,
  "502-before": page(502, "Bad Gateway"),
  "429": page(429, "Too Many Requests"),
};
const KEPT_BACK: { [fault in Fault]?: Response | Promise<never> } = {
  "reply-lost": null,
  "502-after": page(502, "Bad Gateway"),
  "no-reply": new Promise(() => {}),
};

/** Serves a pool of nodes on `port`, or on any if that is zero, and a history service beside it. */
export async function startPool(producer: Producer, choices: Choices<PoolSettings>, port: number): Promise<Pool> {
  const { blocks } = producer.chain;
  const gateway = new Gateway(choices);
  const log: LoggedRequest[] = [];
  gateway.knownHeight = blocks.head.height;

  async function answer(service: Service, http: HttpRequest): Promise<Response> {
    const { method, params } = describe(service, http);
    const { fault, member, cutsEarly } = gateway.route(service, method);
    const node = new Node(producer, member);
    const entry: LoggedRequest = {
      method,
      params,
      fate: fault ?? "answered",
      lag: blocks.head.height - node.head.height,
    };
    log.push(entry);
    const refusal = fault && TURNED_AWAY[fault];
    if (refusal !== undefined) return refusal;

    const work = service === "rpc" ? dispatch(node, PUBLIC_METHODS, http) : Promise.resolve(answerHistory(node, http));
    const replied = work.then((reply) => {
      const error = errorNameOf(reply);
      if (error) entry.error = error;
      return reply;
    });
    const inPlaceOfReply = fault && KEPT_BACK[fault];
    if (inPlaceOfReply === undefined) return replied;
    if (!cutsEarly) await replied;
    return inPlaceOfReply;
  }

  const rpc = await serve(port, (http) => answer("rpc", http));
  const history = await serve(0, (http) => answer("history", http));
  const idleBlocks = setInterval(() => producer.refreshHead(), IDLE_BLOCK_MS);
  return {
    url: rpc.url,
    historyUrl: history.url,
    set: async (changes) => gateway.set(changes),
    pin: async (pin) => gateway.pins.add(pin),
    unpin: async () => gateway.pins.clear(),
    async catchUp() {
      await producer.finalise();
      gateway.knownHeight = blocks.head.height;
    },
    requests: async () => log.map((entry) => ({ ...entry })),
    async stop() {
      clearInterval(idleBlocks);
      await Promise.all([rpc.close(), history.close()]);
    },
  };
}

function describe(service: Service, { isPost, path, text }: HttpRequest): { method: string; params: unknown } {
  const body = parseRecord(text);
  if (service === "history") return { method: path, params: body };
  return { method: isPost ? String(body?.method) : path.slice(1), params: body?.params ?? null };
}

/** The innermost name, for a refused transaction: `Expired`, `InvalidNonce`, `AccessKeyNotFound`. */
function errorNameOf({ body }: Reply): string | undefined {
  const error: unknown = isRecord(body) ? body.error : undefined;
  if (!isRecord(error) || !isRecord(error.cause)) return undefined;
  let name = String(error.cause.name);
  for (let detail = error.data; isRecord(detail);) {
    const [[key, inner] = [""]] = Object.entries(detail);
    if (!/^[A-Z]/.test(key)) break;
    [name, detail] = [typeof inner === "string" ? inner : key, inner];
  }
  return name;
}
