import type { Action, GlobalContractId } from "../protocol/actions";
import type { RuntimeConfig } from "../protocol/config";
import type { Hash } from "../protocol/hash";
import type { Json } from "../protocol/json";
import type { PublicKey } from "../protocol/keys";
import type { GasProfile } from "../vm/types";
import type { Vm } from "../vm/vm";
import type { State } from "./state";

export interface Block {
  height: number;
  hash: Hash;
  previous: { height: number; hash: Hash } | null;
  timestampNs: bigint;
}

/** What every rule works with. */
export interface World {
  config: RuntimeConfig;
  state: State;
  vm: Vm;
  block: Block;
  isYielded(accountId: string, dataId: Hash): boolean;
}

export interface DataReceiver {
  dataId: Hash;
  receiverId: string;
}

export interface ActionReceipt {
  kind: "action";
  id: Hash;
  predecessorId: string;
  receiverId: string;
  signerId: string;
  signerKey: PublicKey;
  /** The price at which its gas was bought. */
  gasPrice: bigint;
  actions: Action[];
  inputs: Hash[];
  outputs: DataReceiver[];
  refundTo?: string | undefined;
  /** Its one input comes from `promise_yield_resume`, or fails by timeout. */
  isYield?: boolean;
}

export interface DataReceipt {
  kind: "data";
  dataId: Hash;
  /** Null if the promise failed. */
  data: Buffer | null;
  isResume?: boolean;
}

/** Carries a global contract to the shards. */
export interface PublishReceipt {
  kind: "publish";
  contract: GlobalContractId;
  codeHash: Hash;
}

export type Receipt = ActionReceipt | DataReceipt | PublishReceipt;

export type Status = { SuccessValue: string } | { SuccessReceiptId: Hash } | { Failure: Json };

export interface Outcome {
  id: Hash;
  block: Block;
  executorId: string;
  gasBurnt: number;
  tokensBurnt: bigint;
  logs: string[];
  receiptIds: Hash[];
  status: Status;
  /** One for each function call; null for a transaction. */
  profiles: GasProfile[] | null;
}

/** Why an action failed: an `ActionErrorKind`, as RPC shows it. */
export class ActionFailure extends Error {
  constructor(readonly kind: Json) {
    super("The action failed");
  }
}

/** Why a transaction was rejected: an `InvalidTxError`, as RPC shows it. */
export class InvalidTransaction extends Error {
  constructor(readonly kind: Json) {
    super("The transaction is invalid");
  }
}
