// The contract's interface as JSON: types and constants only, so a client can bundle it. docs/contract.md explains it.
export type * from "./common";
export type * from "./drops";
export type * from "./errors";
export type * from "./events";
export type * from "./methods";
export type * from "./views";
export * from "./limits";
