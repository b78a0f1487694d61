import type { WasmConfig } from "../protocol/config";
import { TYPE } from "../../wasm/codes";
import type { FunctionType, ParsedModule } from "../wasm/parse";
import type { HostFunction, HostFunctions } from "./call";
import { hostError, linkError, type VmError } from "./errors";
import { actionFunctions } from "./host/actions";
import { contextFunctions } from "./host/context";
import { cryptoFunctions } from "./host/crypto";
import { logFunctions } from "./host/logs";
import { promiseFunctions } from "./host/promises";
import { SIGNATURES } from "./host/signatures";
import { storageFunctions } from "./host/storage";
import { yieldFunctions } from "./host/yield";

const HOST_FUNCTIONS: HostFunctions = {
  ...actionFunctions,
  ...contextFunctions,
  ...cryptoFunctions,
  ...logFunctions,
  ...promiseFunctions,
  ...storageFunctions,
  ...yieldFunctions,
};

export function findLinkError(module: ParsedModule, config: WasmConfig): VmError | null {
  for (const { name, type } of module.imports) {
    const offered = Object.hasOwn(SIGNATURES, name) ? SIGNATURES[name] : undefined;
    if (!offered || (offered.feature && !config[offered.feature])) return linkError("unknown or invalid import");
    const [expected, found] = [describe(type), describe(offered)];
    if (expected !== found)
      return linkError(`types incompatible: expected type \`${expected}\`, found type \`${found}\``);
  }
  return null;
}

function describe({ params, results }: FunctionType): string {
  const nameOf = (type: number): string | undefined => Object.entries(TYPE).find(([, code]) => code === type)?.[0];
  const group = (label: string, types: number[]): string =>
    types.length > 0 ? ` (${label} ${types.map(nameOf).join(" ")})` : "";
  return `(func${group("param", params)}${group("result", results)})`;
}

export type Invoke = (hostFunction: HostFunction, args: bigint[]) => unknown;

/** The module's imports. Each converts between wasm's values and the host's, and leaves the call to `invoke`. */
export function link(module: ParsedModule, invoke: Invoke): WebAssembly.Imports {
  const env: WebAssembly.ModuleImports = {};
  for (const { name, type } of module.imports) {
    const hostFunction = HOST_FUNCTIONS[name] ?? notImplemented(name);
    const returnsI64 = type.results[0] === TYPE.i64;
    env[name] = (...args: (bigint | number)[]) => {
      const result = invoke(hostFunction, args.map(toUnsigned));
      return returnsI64 && typeof result === "number" ? BigInt(result) : result;
    };
  }
  return { env };
}

function toUnsigned(value: bigint | number): bigint {
  return typeof value === "number" ? BigInt(value >>> 0) : BigInt.asUintN(64, value);
}

/** A contract may import such a function; only calling it fails. */
function notImplemented(name: string): HostFunction {
  return () => {
    throw hostError("NotImplemented", { method_name: name });
  };
}
