// The SDK exports a method by the name of its decorator. These stand in for its `call` and `view`, so that every
// refusal has a code, and no method can swallow a deposit that it does not expect.
import { near } from "near-sdk-js";
import { type Args, parseArguments } from "./args";
import { caller, thisAccount } from "./context";
import { ContractError } from "./errors";
import { type ByteString, hasNativeHelpers, inputBytes, stringifyJson, toUint8Array } from "./native";

interface CallOptions {
  /** Only the contract's own account may call it. */
  privateFunction?: boolean;
  payableFunction?: boolean;
  /** Private, and gets its argument as the bytes that the contract sent itself. */
  callback?: boolean;
  /** Private, and parses its own input. Such a method is signed with a key that cannot attach a deposit. */
  signedByLink?: boolean;
}

type Method = (this: unknown, args: unknown) => unknown;

interface CheckedMethod extends CallOptions {
  name: string;
  method: Method;
}

/** Checks the caller and the deposit, and parses the input, before it runs the method. */
function runChecked(checked: CheckedMethod, contract: unknown, input: ByteString): unknown {
  const { name, method } = checked;
  const takesBytes = checked.callback || checked.signedByLink;
  if ((takesBytes || checked.privateFunction) && caller() !== thisAccount()) {
    throw new ContractError("Unauthorized", { method: name, caller: caller(), allowed: thisAccount() });
  }
  // The contract attaches nothing to its callbacks, so they need not pay for the check.
  if (takesBytes) return method.call(contract, input);
  if (!checked.payableFunction && near.attachedDeposit() !== 0n)
    throw new ContractError("NotPayable", { method: name });
  return method.call(contract, parseArguments(input));
}

/** Each variable that this function held would add to the wasm once for every method, so it holds only one. */
function withChecks(checked: CheckedMethod) {
  return function (this: unknown, input: ByteString) {
    return runChecked(checked, this, input);
  };
}

export function call(options: CallOptions) {
  return (_target: object, name: string, descriptor: PropertyDescriptor): void => {
    descriptor.value = withChecks({ ...options, name, method: descriptor.value as Method });
  };
}

export function view(_options: Record<string, never>) {
  return call({});
}

/**
 * The private method `new`, for `export { init as new }`. It cannot be in the class, because the SDK declares a
 * function for each method there, and no function may be named `new`.
 */
export function newMethod(initialize: (args: Args) => void, save: () => void): () => void {
  const method = withChecks({ name: "new", privateFunction: true, method: initialize as Method });
  return () => {
    method(inputBytes());
    save();
  };
}

/**
 * Replaces the SDK's JSON state, which costs a third of a claim's budget, for a class that keeps its state in tables.
 * `save` runs after each `@call` method.
 */
export function useOwnState(contractClass: new () => object, save: () => void): void {
  const contract = new contractClass();
  Object.assign(contractClass, {
    _requireInit: () => false,
    _getState: () => null,
    // With no state, these two never run. Taking them away keeps the SDK's JSON code out of the wasm.
    _deserialize: null,
    _reconstruct: null,
    _create: () => contract,
    _getArgs: inputBytes,
    _saveToStorage: save,
    // A snapshot build can return a byte string as it is, which keeps typed arrays out of the wasm.
    _serialize: hasNativeHelpers ? stringifyJson : (result: unknown) => toUint8Array(stringifyJson(result)),
  });
}
