import { isUtf8 } from "node:buffer";
import bs58 from "bs58";
import type { Action, FunctionCall, GlobalContractId } from "../../protocol/actions";
import { feeItems, sendFee } from "../../protocol/fees";
import { isPublicKey } from "../../protocol/keys";
import type { Call, HostFunction, HostFunctions } from "../call";
import { hostError } from "../errors";
import { chainBatch, createBatch, receiptOf } from "./promises";

/** Burns an action's send fees, sets its execution fees aside, and adds it to a promise. */
export function append(call: Call, promise: bigint, action: Action): void {
  const { receiverId, actions } = receiptOf(call, promise, "CannotAppendActionToJointPromise");
  for (const { name, fee, units } of feeItems(call.config, action, receiverId)) {
    call.gas.payAction(name, sendFee(fee, receiverId === call.context.accountId) * units, fee.execution * units);
  }
  if ("publicKey" in action && !isPublicKey(action.publicKey)) throw hostError("InvalidPublicKey");
  actions.push(action);
}

function withdraw(call: Call, amount: bigint): void {
  if (amount > call.balance) throw hostError("BalanceExceeded");
  call.balance -= amount;
}

export function methodName(call: Call, bytes: Buffer): string {
  if (bytes.length === 0) throw hostError("EmptyMethodName");
  if (isUtf8(bytes)) return bytes.toString();
  call.lateError = hostError("InvalidMethodName");
  return "?".repeat(bytes.length);
}

function methodNames(call: Call, commaSeparated: Buffer): string[] {
  if (commaSeparated.length === 0) return [];
  return commaSeparated
    .toString("latin1")
    .split(",")
    .map((name) => methodName(call, Buffer.from(name, "latin1")));
}

function readCode(call: Call, length: bigint, pointer: bigint): Buffer {
  const code = call.readBytes(length, pointer);
  const limit = call.limits.max_contract_size;
  if (code.length > limit) throw hostError("ContractSizeExceeded", { size: code.length, limit });
  return code;
}

function readCodeHash(call: Call, length: bigint, pointer: bigint): GlobalContractId {
  const hash = call.readBytes(length, pointer);
  if (hash.length !== 32) throw hostError("ContractCodeHashMalformed");
  return { by: "hash", id: bs58.encode(hash) };
}

const appendCall: HostFunction = (
  call,
  promise,
  nameLength,
  namePointer,
  argsLength,
  argsPointer,
  amount,
  gas,
  weight = 0n,
) => {
  call.begin("promise_batch_action_function_call");
  const action: FunctionCall = {
    type: "FunctionCall",
    deposit: call.readAmount(amount),
    method: methodName(call, call.readBytes(nameLength, namePointer)),
    args: call.readBytes(argsLength, argsPointer),
    gas: Number(gas),
  };
  append(call, promise, action);
  call.gas.spend(0, action.gas);
  // The protocol gives an empty account the one yoctoNEAR that token standards ask for.
  const isSubsidised = action.deposit === 1n && call.balance === 0n && call.config.wasm_config.one_yocto_on_promise;
  if (!isSubsidised) withdraw(call, action.deposit);
  if (weight > 0n) call.weighted.push({ action, weight });
};

/** How each `promise_batch_action_*` function reads its action from the arguments after the promise. */
const READERS: Record<string, (call: Call, ...args: bigint[]) => Action> = {
  create_account: () => ({ type: "CreateAccount" }),
  transfer: (call, amount) => ({ type: "Transfer", deposit: call.readAmount(amount) }),
  stake: (call, amount, keyLength, keyPointer) => ({
    type: "Stake",
    stake: call.readAmount(amount),
    publicKey: call.readBytes(keyLength, keyPointer),
  }),
  add_key_with_full_access: (call, keyLength, keyPointer, nonce) => ({
    type: "AddKey",
    publicKey: call.readBytes(keyLength, keyPointer),
    accessKey: { nonce, permission: "FullAccess" },
  }),
  add_key_with_function_call: (
    call,
    keyLength,
    keyPointer,
    nonce,
    allowance,
    idLength,
    idPointer,
    namesLength,
    namesPointer,
  ) => ({
    type: "AddKey",
    publicKey: call.readBytes(keyLength, keyPointer),
    accessKey: {
      nonce,
      permission: {
        allowance: call.readAmount(allowance) || null,
        receiverId: call.readAccountId(idLength, idPointer),
        methodNames: methodNames(call, call.readBytes(namesLength, namesPointer)),
      },
    },
  }),
  delete_key: (call, length, pointer) => ({ type: "DeleteKey", publicKey: call.readBytes(length, pointer) }),
  delete_account: (call, length, pointer) => ({
    type: "DeleteAccount",
    beneficiaryId: call.readAccountId(length, pointer),
  }),
  deploy_contract: (call, length, pointer) => ({ type: "DeployContract", code: readCode(call, length, pointer) }),
  deploy_global_contract: (call, length, pointer) => ({
    type: "DeployGlobalContract",
    code: readCode(call, length, pointer),
    by: "hash",
  }),
  deploy_global_contract_by_account_id: (call, length, pointer) => ({
    type: "DeployGlobalContract",
    code: readCode(call, length, pointer),
    by: "account",
  }),
  use_global_contract: (call, length, pointer) => ({
    type: "UseGlobalContract",
    contract: readCodeHash(call, length, pointer),
  }),
  use_global_contract_by_account_id: (call, length, pointer) => ({
    type: "UseGlobalContract",
    contract: { by: "account", id: call.readAccountId(length, pointer) },
  }),
};

export const actionFunctions: HostFunctions = {
  promise_batch_action_function_call: appendCall,
  promise_batch_action_function_call_weight: appendCall,
  promise_create(call, idLength, idPointer, ...functionCall) {
    const promise = createBatch(call, idLength, idPointer);
    appendCall(call, promise, ...functionCall);
    return promise;
  },
  promise_then(call, after, idLength, idPointer, ...functionCall) {
    const promise = chainBatch(call, after, idLength, idPointer);
    appendCall(call, promise, ...functionCall);
    return promise;
  },
};

for (const [suffix, readAction] of Object.entries(READERS)) {
  const name = `promise_batch_action_${suffix}`;
  actionFunctions[name] = (call, promise, ...args) => {
    call.begin(name);
    const action = readAction(call, ...args);
    append(call, promise, action);
    if (action.type === "Transfer") withdraw(call, action.deposit);
  };
}
