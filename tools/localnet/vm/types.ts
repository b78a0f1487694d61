import type { Action, FunctionCall, GlobalContractId } from "../protocol/actions";
import type { RuntimeConfig } from "../protocol/config";
import type { Hash } from "../protocol/hash";
import type { PublicKey } from "../protocol/keys";
import type { VmError } from "./errors";

export interface Code {
  hash: Hash;
  bytes: Buffer;
}

/** Which code an account runs. */
export type ContractRef = { by: "local"; id: Hash } | GlobalContractId;

export interface Storage {
  get(key: Buffer): Buffer | undefined;
  /** Removes the record if `value` is undefined. */
  set(key: Buffer, value: Buffer | undefined): void;
}

export interface VmOptions {
  config: RuntimeConfig;
  /**
   * How many trie nodes a write or removal pays for; there is no real trie to count them in. Zero also drops the
   * trie's fee for the old value's bytes, and so gives the figures of NEAR's VM when it runs without a node.
   */
  trieNodes: number;
  chainId?: string;
  /** Whether to count the gas of each wasm function. */
  profileFunctions?: boolean;
  /** Where instrumented code outlives the process. It must be specific to this version of the instrumenter. */
  cacheDir?: string | undefined;
}

/** Everything that a function call can learn about the world. */
export interface CallContext {
  method: string;
  input: Buffer;
  accountId: string;
  contract: ContractRef | null;
  signerId: string;
  signerKey: PublicKey;
  predecessorId: string;
  refundTo: string;
  /** Without the deposit. */
  balance: bigint;
  locked: bigint;
  deposit: bigint;
  storageUsage: number;
  gas: number;
  height: number;
  timestampNs: bigint;
  epochHeight: number;
  randomSeed: Buffer;
  isView: boolean;
  /** Null is a promise that failed. */
  promiseResults: (Buffer | null)[];
  /** Accounts whose callbacks wait for this call's result. */
  dataReceivers: string[];
  storage: Storage;
  /** Whether this account has a yielded promise that waits for this data. */
  isYielded(dataId: Hash): boolean;
}

/** A receipt in the making. */
export interface PendingReceipt {
  receiverId: string;
  actions: Action[];
  /** Indices of earlier pending receipts whose results it waits for. */
  after: number[];
  refundTo?: string;
  /** Set if it waits to be resumed with this data. */
  yieldId?: Hash;
}

export interface WeightedCall {
  action: FunctionCall;
  weight: bigint;
}

/** A value, the index of a pending receipt whose result stands for this one's, or nothing. */
export type Returned = Buffer | number | null;

export interface CallOutcome {
  error: VmError | null;
  burnt: number;
  /** Burnt, plus what is set aside for promises, before weights are shared out. */
  used: number;
  profile: GasProfile;
  /** Instruction gas by wasm function, if asked for. */
  functionGas?: Record<string, number>;
  logs: string[];
  returned: Returned;
  balance: bigint;
  storageUsage: number;
  receipts: PendingReceipt[];
  weighted: WeightedCall[];
  resumed: { dataId: Hash; payload: Buffer }[];
}

export interface GasProfile {
  host: Record<string, number>;
  actions: Record<string, number>;
  instructions: number;
}
