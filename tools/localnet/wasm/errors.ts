import { MalformedWasm } from "../../wasm/binary";

/** Code that NEAR refuses to run. The message is the name of nearcore's `PrepareError` variant. */
export class PrepareError extends Error {}

export function malformed(): never {
  throw new MalformedWasm();
}
