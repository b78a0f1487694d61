import type { Producer } from "../node/producer";
import { isRecord, type Json } from "../protocol/json";
import { InvalidTransaction } from "../runtime/types";
import { chainMethods } from "./chain-methods";
import { internalError, invalidTransaction, methodNotFound, parseError, RpcError } from "./errors";
import { query } from "./query";
import { sandboxMethods } from "./sandbox-methods";
import { transactionMethods } from "./transaction-methods";

const METHODS = new Map(Object.entries({ ...chainMethods, ...transactionMethods, ...sandboxMethods, query }));

export interface Reply {
  httpStatus: number;
  body: Json;
}

export async function callMethod(node: Producer, name: string, params: unknown): Promise<Json> {
  const method = METHODS.get(name);
  if (!method) throw methodNotFound(name);
  return method(node, params);
}

/** Answers one JSON-RPC request. Never throws. */
export async function dispatch(node: Producer, text: string): Promise<Reply> {
  let id: Json = null;
  try {
    const request = parseRequest(text);
    if (typeof request.id === "string" || typeof request.id === "number") id = request.id;
    if (typeof request.method !== "string") throw parseError("The request has no `method`");
    return {
      httpStatus: 200,
      body: { jsonrpc: "2.0", result: await callMethod(node, request.method, request.params), id },
    };
  } catch (error) {
    const { httpStatus, body } = toRpcError(error);
    return { httpStatus, body: { jsonrpc: "2.0", error: body, id } };
  }
}

function parseRequest(text: string): Record<string, unknown> {
  try {
    const request: unknown = JSON.parse(text);
    if (isRecord(request)) return request;
  } catch {
    // Reported below.
  }
  throw parseError("The request is not a JSON object");
}

function toRpcError(error: unknown): RpcError {
  if (error instanceof RpcError) return error;
  if (error instanceof InvalidTransaction) return invalidTransaction(error);
  return internalError(error instanceof Error ? (error.stack ?? error.message) : String(error));
}
