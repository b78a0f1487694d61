import { BadSetting } from "../harsh-settings";
import type { Node } from "../node/node";
import { type Json, parseRecord } from "../protocol/json";
import { InvalidTransaction } from "../runtime/types";
import { chainMethods } from "./chain-methods";
import { chunk } from "./chunks";
import { internalError, invalidTransaction, methodNotFound, parseError, RpcError } from "./errors";
import { query } from "./query";
import type { HttpRequest, Reply } from "./server";
import { transactionMethods } from "./transaction-methods";

export type Method = (node: Node, params: unknown) => Json | Promise<Json>;

/** What a public node answers. */
export const PUBLIC_METHODS: Record<string, Method> = { ...chainMethods, ...transactionMethods, chunk, query };

/** Answers one request. Never throws. */
export async function dispatch(node: Node, methods: Record<string, Method>, http: HttpRequest): Promise<Reply> {
  const call = async (name: string, params: unknown): Promise<Json> => {
    const method = Object.hasOwn(methods, name) ? methods[name] : undefined;
    if (!method) throw methodNotFound(name);
    return method(node, params);
  };
  let id: Json = null;
  try {
    if (!http.isPost) {
      if (http.path !== "/status" && http.path !== "/health") return { httpStatus: 405, body: "Send JSON-RPC by POST" };
      return { httpStatus: 200, body: await call(http.path.slice(1), []) };
    }
    const request = parseRecord(http.text);
    if (!request) throw parseError("The request is not a JSON object");
    if (typeof request.id === "string" || typeof request.id === "number") id = request.id;
    if (typeof request.method !== "string") throw parseError("The request has no `method`");
    return { httpStatus: 200, body: { jsonrpc: "2.0", result: await call(request.method, request.params), id } };
  } catch (error) {
    const { httpStatus, body } = toRpcError(node, error);
    return { httpStatus, body: { jsonrpc: "2.0", error: body, id } };
  }
}

function toRpcError(node: Node, error: unknown): RpcError {
  if (error instanceof RpcError) return error;
  if (error instanceof InvalidTransaction) return invalidTransaction(error, node.isStrict);
  // With HTTP 200, clients show the message instead of the status alone.
  if (error instanceof BadSetting) return new RpcError(parseError(error.message).body);
  return internalError(error instanceof Error ? (error.stack ?? error.message) : String(error));
}
