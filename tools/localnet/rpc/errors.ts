import type { Json } from "../protocol/json";
import type { InvalidTransaction } from "../runtime/types";

/** Old clients read an error's `data` and new ones its `cause`, so every error has both. */
export class RpcError extends Error {
  constructor(
    readonly body: Record<string, Json>,
    readonly httpStatus = 200,
  ) {
    super("The request failed");
  }
}

export function handlerError(cause: string, info: Json, data: Json, httpStatus?: number): RpcError {
  const body = { name: "HANDLER_ERROR", cause: { name: cause, info }, code: -32000, message: "Server error", data };
  return new RpcError(body, httpStatus);
}

/** A public node gives the reason in `data` alone. */
export function invalidTransaction({ kind }: InvalidTransaction, isStrict = false): RpcError {
  const details = { TxExecutionError: { InvalidTxError: kind } };
  return handlerError("INVALID_TRANSACTION", isStrict ? {} : details, details);
}

export function unknownTransaction(hash: string): RpcError {
  return handlerError("UNKNOWN_TRANSACTION", { requested_transaction_hash: hash }, `Transaction ${hash} doesn't exist`);
}

export function parseError(problem: string): RpcError {
  const cause = { name: "PARSE_ERROR", info: { error_message: problem } };
  return new RpcError(
    { name: "REQUEST_VALIDATION_ERROR", cause, code: -32700, message: "Parse error", data: problem },
    400,
  );
}

export function methodNotFound(method: string): RpcError {
  const cause = { name: "METHOD_NOT_FOUND", info: { method_name: method } };
  return new RpcError(
    { name: "REQUEST_VALIDATION_ERROR", cause, code: -32601, message: "Method not found", data: method },
    400,
  );
}

export function internalError(problem: string): RpcError {
  const cause = { name: "INTERNAL_ERROR", info: { error_message: problem } };
  return new RpcError({ name: "INTERNAL_ERROR", cause, code: -32000, message: "Server error", data: problem }, 500);
}
