// Generated input for the contracts' parsers. INPUT_SEED chooses other input, and INPUT_ROUNDS multiplies how much.
import { isUtf8 } from "node:buffer";
import fc from "fast-check";

const SEED = Number(process.env.INPUT_SEED ?? 452);
const ROUNDS = Number(process.env.INPUT_ROUNDS ?? 1);

/** The same values on every run. Another `topic` gives others. */
export function sample(arbitrary, count, topic = "") {
  const seed = [...topic].reduce((hash, letter) => (hash * 31 + letter.codePointAt(0)) | 0, SEED);
  return fc.sample(arbitrary, { seed, numRuns: count * ROUNDS });
}

const SYNTAX = [
  ...'{}[]":,\\ \n-+.eE09',
  "\\u",
  "\\ud800",
  "\\u0000",
  "null",
  "1e999",
  "|kP|",
  "|kS|",
  "\ufeff",
  "é",
  "😀",
];
const BAD_UTF8 = [[0], [0x80], [0xff], [0xc0, 0xaf], [0xe2, 0x82], [0xed, 0xa0, 0x80], [0xf4, 0x90, 0x80, 0x80]];

/** `text` with a few bytes removed, replaced or put in. Some of the results are still valid. */
export function garbled(text) {
  const whole = Buffer.from(text);
  const piece = fc.oneof(fc.constantFrom("", ...SYNTAX), fc.constantFrom(...BAD_UTF8), fc.stringMatching(/^[\w:.]$/));
  const edit = fc.tuple(fc.noBias(fc.nat(whole.length)), fc.constantFrom(0, 0, 1, 1, 2, 9, Infinity), piece);
  const apply = (bytes, [at, cut, put]) =>
    Buffer.concat([bytes.subarray(0, at), Buffer.from(put), bytes.subarray(at + cut)]);
  return fc.array(edit, { minLength: 1, maxLength: 2 }).map((edits) => edits.reduce(apply, whole));
}

/** What Node makes of the bytes, or undefined if they are not UTF-8 JSON. */
export function parsedByNode(bytes) {
  try {
    return isUtf8(Buffer.from(bytes)) ? JSON.parse(Buffer.from(bytes).toString()) : undefined;
  } catch {
    return undefined;
  }
}

/** Names that every JavaScript object answers to, and text that is awkward to encode or to cut. */
export const awkwardText = fc.oneof(
  fc.constantFrom("", "0", "__proto__", "constructor", "toString", "length", "\ud800", "\0", '"\\', "$&", "|kS|"),
  fc.constantFrom(`${"a".repeat(119)}😀`, "\udc00".repeat(40), "\u0001".repeat(60)),
  fc.string({ unit: "binary", maxLength: 20 }),
  fc.string({ maxLength: 8 }),
);

/** What another contract might answer in place of `honest`, as text. */
export const repliesLike = (honest) =>
  fc.oneof(
    { weight: 2, arbitrary: garbled(honest).map(String) },
    fc.json({ maxDepth: 2, stringUnit: "binary" }),
    fc.constantFrom("", "null", "true", "false", " false\n", '"false"', "0", "{}", "[]", honest, ` ${honest}`),
    fc.constantFrom("[".repeat(99), "9".repeat(5000), `{"__proto__":${honest}}`, `[${honest}]`),
  );

const UNEXPLAINED = /^(Panic|ExecutionError|GasExceeded|InconsistentState|UnknownFormat)$/;

/** The failures of `contract`'s own code that do not name a cause, such as a trap or an uncaught TypeError. */
export function trapsIn(outcome, contract) {
  const errors = outcome.receipts.flatMap(({ executor, error }) => (executor === contract.id && error ? error : []));
  const isTrap = ({ code, message }) => UNEXPLAINED.test(code) || message.includes('"FunctionCallError"');
  return errors.filter(isTrap).map(({ message }) => message);
}
