import { type Args, asAccountId, asAmount, asObject, asText, asU64, isGiven } from "../shared/args";
import { invalidArgument, limitExceeded } from "../shared/errors";
import { base64Decode, type ByteString, stringifyJson, utf8Encode } from "../shared/native";
import { TrialError } from "./errors";
import { receiverOf, typeOf, unwrapped } from "./keypom-encoding";
import { TRIAL_LIMITS } from "./wire";

const MAX_METHOD_NAME_BYTES = 256;

export interface Call {
  method: string;
  args: ByteString;
  gas: bigint;
  deposit: bigint;
}

export interface Transaction {
  receiver: string;
  calls: Call[];
}

export function readTransactions(args: Args): Transaction[] {
  return readList(args.transactions, "transactions", TRIAL_LIMITS.transactionsPerCall, (transaction, name) => ({
    receiver: asAccountId(receiverOf(transaction), `${name}.receiverId`),
    calls: readList(transaction.actions, `${name}.actions`, TRIAL_LIMITS.actionsPerTransaction, readCall),
  }));
}

/** This avoids `asList` and `push`, which would each bring more of the engine into the wasm. */
function readList<T>(value: unknown, name: string, limit: number, read: (item: Args, name: string) => T): T[] {
  if (!Array.isArray(value) || value.length === 0) throw invalidArgument(name, "a list of at least one entry", value);
  if (value.length > limit) throw limitExceeded(name, limit, value.length);
  const items: T[] = [];
  for (const item of value) {
    const itemName = `${name}[${items.length}]`;
    items[items.length] = read(asObject(item, itemName), itemName);
  }
  return items;
}

function readCall(action: Args, name: string): Call {
  if (typeOf(action) !== "FunctionCall") throw new TrialError("ActionNotAllowed", { action: name });
  const params = asObject(action.params, `${name}.params`);
  const method = asText(unwrapped(params, "methodName"), `${name}.methodName`, MAX_METHOD_NAME_BYTES);
  const gas = asU64(unwrapped(params, "gas"), `${name}.gas`);
  const deposit = asAmount(unwrapped(params, "deposit") ?? "0", `${name}.deposit`);
  if (method === "" || gas === 0n) throw invalidArgument(name, "a method's name and some gas");
  return { method, args: readCallArguments(params, name), gas, deposit };
}

function readCallArguments(params: Args, name: string): ByteString {
  const { argsBase64 } = params;
  if (isGiven(argsBase64)) {
    const bytes = typeof argsBase64 === "string" ? base64Decode(argsBase64) : null;
    if (bytes === null) throw invalidArgument(`${name}.argsBase64`, "base64", argsBase64);
    return bytes;
  }
  const args = unwrapped(params, "args") ?? "{}";
  return typeof args === "string" ? utf8Encode(args) : stringifyJson(args);
}
