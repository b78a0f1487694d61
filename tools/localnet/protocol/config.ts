import { readFileSync } from "node:fs";
import { isRecord } from "./json";
import mainnet from "./mainnet-88.json";

/** The `runtime_config` that a node's `EXPERIMENTAL_protocol_config` reports. */
export type RuntimeConfig = typeof mainnet;
export type WasmConfig = RuntimeConfig["wasm_config"];
export type Limits = WasmConfig["limit_config"];

export const MAINNET_CONFIG: RuntimeConfig = mainnet;

// What follows is fixed by genesis or by the node, and so is absent from the runtime config.
export const PROTOCOL_VERSION = 88;
export const CHAIN_ID = "localnet";
export const GAS_PRICE = 100_000_000n;
export const BLOCK_GAS_LIMIT = 1e15;
export const EPOCH_LENGTH = 500;
export const TRANSACTION_VALIDITY_BLOCKS = 86_400;
export const NONCES_PER_BLOCK = 1_000_000n;
export const ZERO_BALANCE_STORAGE_BYTES = 770;

/** Reads a whole runtime config, a node's reply that holds one, or only the values to change. */
export function loadRuntimeConfig(path: string): RuntimeConfig {
  try {
    let given: unknown = JSON.parse(readFileSync(path, "utf8"));
    for (const wrapper of ["result", "runtime_config"]) if (isRecord(given) && wrapper in given) given = given[wrapper];
    if (!isRecord(given)) throw new Error("expected a JSON object");
    const isWhole = ["storage_amount_per_byte", "transaction_costs", "wasm_config"].every((name) => name in given);
    // Versions that predate these two charges do not list them.
    const base = isWhole ? { ...mainnet, min_gas_purchase_price: "0", account_creation_charge: "0" } : mainnet;
    return overlay(base, given, "", isWhole) as RuntimeConfig;
  } catch (cause) {
    throw new Error(`Cannot use the runtime config ${path}: ${cause instanceof Error ? cause.message : cause}`, {
      cause,
    });
  }
}

function overlay(base: unknown, given: unknown, path: string, allowUnknown: boolean): unknown {
  if (isRecord(base) && isRecord(given)) {
    const merged = { ...base };
    for (const [name, value] of Object.entries(given)) {
      const field = path ? `${path}.${name}` : name;
      if (Object.hasOwn(base, name)) merged[name] = overlay(base[name], value ?? base[name], field, allowUnknown);
      else if (!allowUnknown) throw new Error(`${field} is not a parameter`);
    }
    return merged;
  }
  if (shapeOf(given) !== shapeOf(base)) throw new Error(`${path} must be ${shapeOf(base)}`);
  return given;
}

function shapeOf(value: unknown): string {
  if (Array.isArray(value)) {
    return value.length === 2 && value.every(Number.isInteger) && value[1] > 0 ? "a ratio such as [3, 10]" : "a list";
  }
  if (typeof value === "string") return /^\d+$/.test(value) ? "a string of digits" : "a name";
  if (typeof value === "number") return value >= 0 ? "a number, zero or more" : "negative";
  return typeof value === "boolean" ? "true or false" : "an object";
}
