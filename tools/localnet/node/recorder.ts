import { appendFileSync } from "node:fs";
import type { Hash } from "../protocol/hash";
import { type Json, stringify } from "../protocol/json";
import type { CallContext, CallOutcome, Storage, VmOptions } from "../vm/types";
import type { CallObserver } from "../vm/vm";
import type { Settings } from "./settings";

const FORMAT_VERSION = 1;

const base64 = (bytes: Buffer): string => bytes.toString("base64");

/** One write per line, so that several chains can share a file. */
function appendLine(file: string, entry: Record<string, Json>): void {
  appendFileSync(file, `${stringify({ version: FORMAT_VERSION, ...entry })}\n`);
}

/** Writes each function call to the recording and to the gas profile, if either was asked for. */
export function createObserver({ recordFile, profileFile }: Settings, vm: VmOptions): CallObserver | undefined {
  if (!recordFile && !profileFile) return undefined;
  // A bad path should stop the start, not a block.
  for (const file of [recordFile, profileFile]) if (file) appendFileSync(file, "");
  const codesWritten = new Set<Hash>();
  return (code, context, run) => {
    const watched = watch(context.storage);
    const outcome = run({ ...context, storage: watched.storage });
    if (recordFile) {
      if (!codesWritten.has(code.hash)) appendLine(recordFile, { code_hash: code.hash, code: base64(code.bytes) });
      codesWritten.add(code.hash);
      appendLine(recordFile, {
        code_hash: code.hash,
        trie_nodes: vm.trieNodes,
        call: { ...describeCall(context), state: watched.before },
        outcome: { ...describeOutcome(outcome), writes: watched.writes },
      });
    }
    if (profileFile) {
      const functions = Object.fromEntries(Object.entries(outcome.functionGas ?? {}).sort(([, a], [, b]) => b - a));
      const { accountId: account, method, isView: view } = context;
      appendLine(profileFile, {
        code_hash: code.hash,
        account,
        method,
        view,
        burnt: outcome.burnt,
        costs: costsOf(outcome),
        functions,
      });
    }
    return outcome;
  };
}

/** Notes the earlier value of each record that a call touches, which is all the state a replay needs. */
function watch(inner: Storage): {
  storage: Storage;
  before: Record<string, string>;
  writes: Record<string, string | null>;
} {
  const before: Record<string, string> = {};
  const writes: Record<string, string | null> = {};
  const get = (key: Buffer): Buffer | undefined => {
    const value = inner.get(key);
    if (value && !Object.hasOwn(writes, base64(key))) before[base64(key)] = base64(value);
    return value;
  };
  const set = (key: Buffer, value: Buffer | undefined): void => {
    get(key);
    writes[base64(key)] = value ? base64(value) : null;
    inner.set(key, value);
  };
  return { storage: { get, set }, before, writes };
}

function describeCall(context: CallContext): Record<string, Json> {
  return {
    method: context.method,
    input: base64(context.input),
    account: context.accountId,
    signer: context.signerId,
    signer_key: base64(context.signerKey),
    predecessor: context.predecessorId,
    refund_to: context.refundTo,
    balance: `${context.balance}`,
    locked: `${context.locked}`,
    deposit: `${context.deposit}`,
    gas: context.gas,
    storage_usage: context.storageUsage,
    height: context.height,
    epoch_height: context.epochHeight,
    timestamp: `${context.timestampNs}`,
    random_seed: base64(context.randomSeed),
    view: context.isView,
    promise_results: context.promiseResults.map((result) => result && base64(result)),
    data_receivers: context.dataReceivers,
  };
}

export function describeOutcome(outcome: CallOutcome): Record<string, Json> {
  const { returned } = outcome;
  return {
    burnt: outcome.burnt,
    used: outcome.used,
    error: outcome.error?.debug ?? null,
    message: outcome.error?.message ?? null,
    profile: costsOf(outcome),
    logs: outcome.logs,
    returned:
      returned === null ? {} : typeof returned === "number" ? { receipt: returned } : { value: base64(returned) },
    storage_usage: outcome.storageUsage,
    balance: `${outcome.balance}`,
  };
}

function costsOf({ profile }: CallOutcome): Record<string, number> {
  return {
    ...profile.host,
    ...profile.actions,
    ...(profile.instructions > 0 && { wasm_instruction: profile.instructions }),
  };
}
