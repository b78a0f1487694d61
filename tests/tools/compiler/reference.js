// The probe's functions as Node runs them: V8 for the language, and the TypeScript versions of the helpers.
import { helpers } from "./probe/helpers.ts";
import * as language from "./probe/language.ts";
import { answer, toWire } from "./probe/wire.ts";

// All that those helpers ask of the SDK.
globalThis.env = {
  latin1_string_to_uint8array: (text) =>
    Uint8Array.from(/[\u0100-\uffff]/.test(text) ? [] : Buffer.from(text, "latin1")),
  uint8array_to_latin1_string: (array) => Buffer.from(array).toString("latin1"),
};

export { helpers };
export const wireCalls = (calls) => calls.map(([name, ...args]) => [name, ...args.map(toWire)]);
export const expectedAnswers = (calls) => answer({ ...helpers, ...language }, wireCalls(calls));
