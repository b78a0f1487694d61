const EVENT_PREFIX = "EVENT_JSON:";
const PANIC = /Smart contract panicked: ([^\n]*)/;
const CODE_AND_FACTS = /^([A-Z]\w+) (\{.*\})$/;

/** A failed call or view. `code` is the contract's own, or else the protocol's name for the failure. */
export class CallError extends Error {
  constructor(message, code, facts = {}) {
    super(message);
    this.name = "CallError";
    this.code = code;
    this.facts = facts;
  }

  /** From the runtime's words for a failed execution. */
  static fromText(text) {
    const panic = PANIC.exec(text)?.[1];
    if (panic === undefined) return new CallError(text, /Exceeded .*gas/.test(text) ? "GasExceeded" : "ExecutionError");
    return CallError.fromPanic(panic);
  }

  static fromPanic(message) {
    const [, code, facts] = CODE_AND_FACTS.exec(message) ?? [];
    return code ? new CallError(message, code, JSON.parse(facts)) : new CallError(message, "Panic");
  }

  /** A failure nests its kinds, as in `{ FunctionCallError: { MethodResolveError: "MethodNotFound" } }`. */
  static fromFailure(failure) {
    let code;
    let detail = failure.ActionError?.kind ?? failure;
    while (typeof detail === "object" && /^[A-Z]/.test(Object.keys(detail)[0] ?? "")) {
      [[code, detail]] = Object.entries(detail);
    }
    if (code === "ExecutionError") return CallError.fromText(detail);
    const message = JSON.stringify(failure);
    return typeof detail === "string" ? new CallError(message, detail) : new CallError(message, code, detail);
  }

  /** A node reports a view's panic in Rust's debug notation, with the message as a quoted string. */
  static fromViewError(error) {
    const quoted = /panic_msg: "((?:[^"\\]|\\.)*)"/.exec(error.message)?.[1];
    if (quoted !== undefined) return CallError.fromPanic(unescapeRust(quoted).split("\n")[0]);
    if (PANIC.test(error.message)) return CallError.fromText(error.message);
    return new CallError(error.message, error.type ?? "ViewFailed");
  }
}

function unescapeRust(text) {
  return text.replace(/\\(?:u\{(\w+)\}|(.))/g, (_, point, letter) =>
    point ? String.fromCodePoint(parseInt(point, 16)) : ({ n: "\n", r: "\r", t: "\t", 0: "\0" }[letter] ?? letter),
  );
}

/** JSON if it is JSON, else the text; undefined if empty. */
export function parseAnswer(bytes) {
  const text = Buffer.from(bytes).toString();
  try {
    return JSON.parse(text);
  } catch {
    return text || undefined;
  }
}

const sum = (amounts) => amounts.reduce((total, amount) => total + BigInt(amount), 0n);

/** What a transaction did, once all its receipts and refunds have run. */
export class Outcome {
  /** The final result, parsed. */
  value;
  /** The CallError that the transaction ended with, or null. */
  error = null;
  /** True if the node refused the transaction, so that nothing ran. */
  rejected = false;
  /** Each receipt but the refunds: `{ executor, blockHash, gas, logs, error }`. */
  receipts = [];
  /** Gas burnt by the transaction and its receipts. */
  gas = 0n;
  /** What that gas cost the signer, in yoctoNEAR. */
  tokensBurnt = 0n;
  /** The node's reply. */
  raw;

  static ofRejection(error) {
    return Object.assign(new Outcome(), {
      rejected: true,
      error: new CallError(error.message, error.type, { ...error }),
    });
  }

  static of(raw) {
    // Refunds report gas, but nobody pays for it.
    const paid = raw.receipts_outcome.filter(({ outcome }) => outcome.tokens_burnt !== "0");
    const all = [raw.transaction_outcome, ...paid].map(({ outcome }) => outcome);
    const errorOf = (status) => (status.Failure ? CallError.fromFailure(status.Failure) : null);
    return Object.assign(new Outcome(), {
      raw,
      value: parseAnswer(Buffer.from(raw.status.SuccessValue ?? "", "base64")),
      error: errorOf(raw.status),
      gas: sum(all.map((outcome) => outcome.gas_burnt)),
      tokensBurnt: sum(all.map((outcome) => outcome.tokens_burnt)),
      receipts: paid.map(({ block_hash, outcome }) => ({
        executor: outcome.executor_id,
        blockHash: block_hash,
        gas: BigInt(outcome.gas_burnt),
        logs: outcome.logs,
        error: errorOf(outcome.status),
      })),
    });
  }

  get ok() {
    return this.error === null;
  }

  /** The errors of all failed receipts, also those that the final result does not depend on. */
  get failures() {
    return this.receipts.flatMap(({ error }) => error ?? []);
  }

  get logs() {
    return this.receipts.flatMap(({ logs }) => logs);
  }

  /** NEP-297 events of the receipts that succeeded, each with its `emitter`. */
  get events() {
    return this.receipts
      .filter(({ error }) => error === null)
      .flatMap(({ executor, logs }) =>
        logs
          .filter((log) => log.startsWith(EVENT_PREFIX))
          .map((log) => ({ ...JSON.parse(log.slice(EVENT_PREFIX.length)), emitter: executor })),
      );
  }

  /** The `data` of the first event of this name, or undefined. */
  event(name) {
    return this.events.find(({ event }) => event === name)?.data;
  }

  orThrow() {
    if (this.error) throw this.error;
    return this;
  }
}
