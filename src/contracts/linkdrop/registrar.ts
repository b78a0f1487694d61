// near-linkdrop's account creation, open to anyone, so that this contract can be a root.
import { NearPromise } from "near-sdk-js";
import { type Args, asAccountId, asAmount, asList, asObject, asText, isGiven, optional } from "../shared/args";
import { caller } from "../shared/context";
import { invalidArgument, limitExceeded } from "../shared/errors";
import { asKey } from "../shared/keys";
import {
  addDeployContract,
  addFullAccessKey,
  addFunctionCallKey,
  addUseGlobalContract,
  addUseGlobalContractByAccount,
  base58Decode,
  base64Decode,
  type ByteString,
  bytesFromNumbers,
} from "../shared/native";
import { withActions } from "../shared/promises";
import { Callback, callbackCost, promiseSucceeded } from "./callbacks";
import { emit } from "./events";
import { FEE, requireGas, WORK } from "./gas";
import { IN_FLIGHT, move, OUTSIDE, receiveDeposit } from "./ledger/ledger";
import { gasToPay, payOut } from "./ledger/payouts";
import { LIMITS } from "./wire";

type Action = (batch: bigint) => void;

/** A receipt holds 100 actions, and three of them may go to the creation, the transfer and the code. */
const MAX_KEYS = 97;
/** The protocol allows 2,000, and counts a byte after every name. */
const MAX_METHOD_NAMES_BYTES = 1999;
const HASH_BYTES = 32;

const creationCallback = new Callback("resolve_account", { version: 1, accountId: "", payer: "", amount: 0n });

function create(args: Args, actions: Action[]): NearPromise {
  const accountId = asAccountId(args.new_account_id, "new_account_id");
  const payer = caller();
  const amount = receiveDeposit(IN_FLIGHT);
  const gas = WORK.resolveCreation + gasToPay(payer);
  requireGas(FEE.accountCreation + callbackCost(gas));
  const batch = NearPromise.new(accountId).createAccount().transfer(amount);
  for (const action of actions) withActions(batch, action);
  return batch.then(creationCallback.promise({ version: 1, accountId, payer, amount }, gas));
}

function asFullAccessKey(value: unknown, name: string): Action {
  const key = asKey(value, name);
  return (batch) => addFullAccessKey(batch, key);
}

function asLimitedKey(value: unknown, name: string): Action {
  const entry = asObject(value, name);
  const key = asKey(entry.public_key, `${name}.public_key`);
  const allowance = asAmount(entry.allowance, `${name}.allowance`);
  const receiver = asAccountId(entry.receiver_id, `${name}.receiver_id`);
  const methods = asText(entry.method_names, `${name}.method_names`, MAX_METHOD_NAMES_BYTES);
  if (methods !== "" && methods.split(",").includes("")) {
    throw invalidArgument(`${name}.method_names`, "names joined by commas", methods);
  }
  for (const method of methods.split(",")) asText(method, `${name}.method_names`, LIMITS.methodNameBytes);
  return (batch) => addFunctionCallKey(batch, key, allowance, receiver, methods);
}

function deploying(code: ByteString | null, name: string, expected: string): Action {
  if (code === null) throw invalidArgument(name, expected, "something else");
  return (batch) => addDeployContract(batch, code);
}

const CODE_OPTIONS: Record<string, (value: unknown, name: string) => Action> = {
  contract_bytes: (value, name) =>
    deploying(Array.isArray(value) ? bytesFromNumbers(value) : null, name, "a list of bytes"),
  contract_bytes_base64: (value, name) =>
    deploying(typeof value === "string" ? base64Decode(value) : null, name, "base64"),
  use_global_contract_hash(value, name) {
    const hash = base58Decode(asText(value, name, 2 * HASH_BYTES));
    if (hash?.length !== HASH_BYTES) throw invalidArgument(name, "32 bytes in base58", value);
    return (batch) => addUseGlobalContract(batch, hash);
  },
  use_global_contract_account_id(value, name) {
    const publisher = asAccountId(value, name);
    return (batch) => addUseGlobalContractByAccount(batch, publisher);
  },
};

export function createAccount(args: Args): NearPromise {
  return create(args, [asFullAccessKey(args.new_public_key, "new_public_key")]);
}

export function createAccountAdvanced(args: Args): NearPromise {
  const options = asObject(args.options, "options");
  const keysOf = (option: string, read: (value: unknown, name: string) => Action) =>
    optional(options[option], `options.${option}`, (list, name) => asList(list, name, MAX_KEYS, read));
  const fullKeys = keysOf("full_access_keys", asFullAccessKey);
  const limitedKeys = keysOf("limited_access_keys", asLimitedKey);
  const code = Object.entries(CODE_OPTIONS).filter(([option]) => isGiven(options[option]));
  if (code.length > 1) throw invalidArgument("options", "at most one source of code", code.length);
  if (fullKeys === null && limitedKeys === null && code.length === 0) throw invalidArgument("options", "keys or code");
  const keys = [...(fullKeys ?? []), ...(limitedKeys ?? [])];
  if (keys.length > MAX_KEYS) throw limitExceeded("options", MAX_KEYS, keys.length);
  return create(args, [...keys, ...code.map(([option, read]) => read(options[option], `options.${option}`))]);
}

export function resolveAccount(input: ByteString): boolean {
  const { accountId, payer, amount } = creationCallback.read(input);
  const success = promiseSucceeded();
  if (success) move(IN_FLIGHT, OUTSIDE, amount);
  else if (amount > 0n) payOut(IN_FLIGHT, payer, amount).build();
  emit("account_created", { new_account_id: accountId, amount: `${amount}`, success });
  return success;
}
