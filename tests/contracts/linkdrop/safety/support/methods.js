import { readWasm } from "../../../../support/index.js";

/** From the wasm itself, so that a new method cannot escape the tests. `__contract_abi` runs none of the contract. */
export const METHODS = WebAssembly.Module.exports(new WebAssembly.Module(readWasm("linkdrop")))
  .filter(({ kind, name }) => kind === "function" && name !== "__contract_abi")
  .map(({ name }) => name);

export const CLAIM_METHODS = ["claim", "create_account_and_claim"];
export const CALLBACKS = METHODS.filter((name) => name.startsWith("resolve_") || name === "report_failure");
