// What the compiler can be asked to make.

export interface Target {
  entry: string;
  output: string;
  /** Builds as near-sdk-js would: a stock engine that starts afresh in every call, and no C helpers. */
  plain?: boolean;
  /** A module whose exports give way to the C helpers of the same names, except in a plain build. */
  nativeModule?: string;
  /** A JSON file, which the view `__contract_abi` returns compressed. */
  abi?: string;
  /** Keeps the names of wasm functions, for a profiler. */
  withNames?: boolean;
}

export interface AbiTarget {
  name: string;
  entry: string;
  /** The module that exports the types of the contract's methods. */
  wire: string;
  output: string;
}

export interface Made {
  contents: Uint8Array;
  /** Every file that was read, with the text that it had. */
  inputs: Map<string, string>;
}
