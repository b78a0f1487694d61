import { isAccountId } from "../protocol/account-id";
import { type Action, type CallPermission, methodNamesBytes, totalAttachedGas } from "../protocol/actions";
import type { Limits } from "../protocol/config";
import type { Json } from "../protocol/json";
import { formatKey, isEd25519 } from "../protocol/keys";
import type { ActionReceipt } from "./types";

/** An `ActionsValidationError`, or null. These checks need no state. */
export function findActionsError(actions: Action[], limits: Limits): Json {
  if (actions.length > limits.max_actions_per_receipt) {
    return {
      TotalNumberOfActionsExceeded: { total_number_of_actions: actions.length, limit: limits.max_actions_per_receipt },
    };
  }
  const deploys = actions.filter((action) => "code" in action).length;
  if (deploys > limits.max_deploy_actions_per_receipt) {
    return {
      TotalNumberOfDeployActionsExceeded: {
        number_of_deploy_actions: deploys,
        limit: limits.max_deploy_actions_per_receipt,
      },
    };
  }
  if (actions.slice(0, -1).some(({ type }) => type === "DeleteAccount")) return "DeleteActionMustBeFinal";
  if (actions.filter(({ type }) => type === "Delegate").length > 1) return "DelegateActionMustBeOnlyOne";
  for (const action of actions) {
    const error = findActionError(action, limits);
    if (error) return error;
  }
  const gas = totalAttachedGas(actions);
  if (gas <= limits.max_total_prepaid_gas) return null;
  return { TotalPrepaidGasExceeded: { total_prepaid_gas: gas, limit: limits.max_total_prepaid_gas } };
}

const over = (error: string, length: number, limit: number): Json =>
  length > limit ? { [error]: { length, limit } } : null;

function findActionError(action: Action, limits: Limits): Json {
  switch (action.type) {
    case "DeployContract":
    case "DeployGlobalContract": {
      const [size, limit] = [action.code.length, limits.max_contract_size];
      return size > limit ? { ContractSizeExceeded: { size, limit } } : null;
    }
    case "FunctionCall":
      if (action.gas === 0) return "FunctionCallZeroAttachedGas";
      if (action.method === "") return "FunctionCallEmptyMethodName";
      return (
        over("FunctionCallMethodNameLengthExceeded", Buffer.byteLength(action.method), limits.max_length_method_name) ??
        over("FunctionCallArgumentsLengthExceeded", action.args.length, limits.max_arguments_length)
      );
    case "AddKey":
      return action.accessKey.permission === "FullAccess"
        ? null
        : findPermissionError(action.accessKey.permission, limits);
    case "Stake":
      return isEd25519(action.publicKey) ? null : { UnsuitableStakingKey: { public_key: formatKey(action.publicKey) } };
    case "Delegate":
      return findActionsError(action.actions, limits);
    default:
      return null;
  }
}

function findPermissionError(permission: CallPermission, limits: Limits): Json {
  if (!isAccountId(permission.receiverId))
    return { InvalidAccountId: { account_id: permission.receiverId.slice(0, 128) } };
  for (const name of permission.methodNames) {
    const error = over("AddKeyMethodNameLengthExceeded", Buffer.byteLength(name), limits.max_length_method_name);
    if (error) return error;
  }
  const [bytes, limit] = [methodNamesBytes(permission), limits.max_number_bytes_method_names];
  return bytes > limit ? { AddKeyMethodNamesNumberOfBytesExceeded: { total_number_of_bytes: bytes, limit } } : null;
}

/** A `ReceiptValidationError`, or null. */
export function findReceiptError(receipt: ActionReceipt, limits: Limits): Json {
  const size = payloadBytes(receipt.actions);
  if (size > limits.max_receipt_size) return { ReceiptSizeExceeded: { size, limit: limits.max_receipt_size } };
  const error = findActionsError(receipt.actions, limits);
  return error && { ActionsValidation: error };
}

/** Code and arguments, which is all but a few hundred bytes of any receipt near the limit. */
function payloadBytes(actions: Action[]): number {
  return actions.reduce(
    (sum, action) => sum + ("code" in action ? action.code.length : "args" in action ? action.args.length : 0),
    0,
  );
}

/** An `InvalidAccessKeyError` if a function-call key may not sign these actions, or null. */
export function findPermissionBreach(permission: CallPermission, actions: Action[], receiverId: string): Json {
  const [action] = actions;
  if (actions.length !== 1 || action?.type !== "FunctionCall") return "RequiresFullAccess";
  if (action.deposit > 0n) return "DepositWithFunctionCall";
  if (receiverId !== permission.receiverId) {
    return { ReceiverMismatch: { tx_receiver: receiverId, ak_receiver: permission.receiverId } };
  }
  const isListed = permission.methodNames.length === 0 || permission.methodNames.includes(action.method);
  return isListed ? null : { MethodNameMismatch: { method_name: action.method } };
}
