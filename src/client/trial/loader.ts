// A root can be trusted to deploy only bytes that it gets in its arguments, and the trial contract is too large for
// that. So an account starts with this loader: a wasm module with one method, `setup`, which ignores its arguments and
// runs one batch on its own account. The batch switches to the published code and stores the rules that were built in.
// It therefore does not matter who calls first.
import { concatBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { TRIAL_KEY_METHODS, type WireRules } from "../../contracts/trial/wire";
import { TGAS } from "../amounts";
import { encodeJson } from "../json";

const SECTION = { type: 1, import: 2, function: 3, memory: 5, export: 7, code: 10, data: 11 };
const OP = { call: 0x10, drop: 0x1a, i32Const: 0x41, i64Const: 0x42, end: 0x0b };
const FUNCTION_TYPE = 0x60;
const I64 = 0x7e;

/** What the loader passes on to store the rules. The rest of the gas that `setup` gets pays for the batch. */
const STORING_GAS = 15n * TGAS;

/** The first promise of a call has index 0. */
const BATCH = 0n;
/** In place of a length and an address, a host function takes -1 and a register. */
const FROM_REGISTER = -1n;
const ACCOUNT_REGISTER = 0n;
const KEY_REGISTER = 1n;

interface HostCall {
  name: string;
  args: bigint[];
  hasResult?: boolean;
}

export interface LoaderOptions {
  /** For an account that is created with no cap on its trial key. Only that key can then sign for `setup`. */
  gasAllowance?: bigint;
  /** Unused bytes, to make the module longer. */
  padding?: Uint8Array;
}

export function trialLoader(codeHash: Uint8Array, rules: WireRules, options: LoaderOptions = {}): Uint8Array {
  const { gasAllowance, padding = new Uint8Array() } = options;
  let memory: Uint8Array = new Uint8Array();
  const address = (bytes: Uint8Array) => {
    memory = concatBytes(memory, bytes);
    return BigInt(memory.length - bytes.length);
  };
  const slice = (bytes: Uint8Array) => [BigInt(bytes.length), address(bytes)];
  const account = [FROM_REGISTER, ACCOUNT_REGISTER];
  const key = [FROM_REGISTER, KEY_REGISTER];
  const nonce = 0n;

  const capSigningKey = (allowance: bigint): HostCall[] => [
    { name: "signer_account_pk", args: [KEY_REGISTER] },
    // This fails the batch unless the trial key itself signed, as it does when the link is claimed.
    { name: "promise_batch_action_delete_key", args: [BATCH, ...key] },
    {
      name: "promise_batch_action_add_key_with_function_call",
      args: [BATCH, ...key, nonce, address(u128(allowance)), ...account, ...slice(utf8ToBytes(TRIAL_KEY_METHODS))],
    },
  ];
  const setup = encodeJson(gasAllowance === undefined ? rules : { ...rules, was_uncapped: true });
  const calls: HostCall[] = [
    { name: "current_account_id", args: [ACCOUNT_REGISTER] },
    { name: "promise_batch_create", args: account, hasResult: true },
    { name: "promise_batch_action_use_global_contract", args: [BATCH, ...slice(codeHash)] },
    ...(gasAllowance === undefined ? [] : capSigningKey(gasAllowance)),
    {
      name: "promise_batch_action_function_call",
      args: [BATCH, ...slice(utf8ToBytes("setup")), ...slice(setup), address(u128(0n)), STORING_GAS],
    },
    { name: "promise_return", args: [BATCH] },
  ];
  return assemble("setup", calls, concatBytes(memory, padding));
}

/** A module whose one method makes these host calls in order. Call `i` is import `i`, and has type `i`. */
function assemble(method: string, calls: HostCall[], memory: Uint8Array): Uint8Array {
  const own = calls.length;
  const types = calls.map(({ args, hasResult }) => signature(args.length, hasResult ? 1 : 0));
  const body = calls.flatMap(({ args, hasResult }, index) => [
    ...args.flatMap((value) => [OP.i64Const, ...signed(value)]),
    ...[OP.call, index],
    ...(hasResult ? [OP.drop] : []),
  ]);
  return Uint8Array.from([
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(SECTION.type, [...types, signature(0, 0)]),
    ...section(
      SECTION.import,
      calls.map((call, index) => [...name("env"), ...name(call.name), 0, index]),
    ),
    ...section(SECTION.function, [[own]]),
    ...section(SECTION.memory, [[0, 1]]),
    ...section(SECTION.export, [[...name(method), 0, own]]),
    ...section(SECTION.code, [sized([0, ...body, OP.end])]),
    ...section(SECTION.data, [[0, OP.i32Const, 0, OP.end, ...sized([...memory])]]),
  ]);
}

const u128 = (value: bigint) =>
  Uint8Array.from({ length: 16 }, (_, byte) => Number((value >> BigInt(8 * byte)) & 255n));

const unsigned = (value: number): number[] => (value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >> 7)]);

function signed(value: bigint): number[] {
  const low = Number(value & 127n);
  return value >= -64n && value < 64n ? [low] : [low | 128, ...signed(value >> 7n)];
}

const sized = (bytes: number[]) => [...unsigned(bytes.length), ...bytes];
const name = (text: string) => sized([...utf8ToBytes(text)]);
const section = (id: number, entries: number[][]) => [id, ...sized([...unsigned(entries.length), ...entries.flat()])];
const i64s = (count: number) => sized(Array<number>(count).fill(I64));
const signature = (parameters: number, results: number) => [FUNCTION_TYPE, ...i64s(parameters), ...i64s(results)];
