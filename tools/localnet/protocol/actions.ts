import type { Hash } from "./hash";
import type { PublicKey } from "./keys";

export interface CallPermission {
  /** Null is unlimited. */
  allowance: bigint | null;
  receiverId: string;
  methodNames: string[];
}

export interface AccessKey {
  nonce: bigint;
  permission: CallPermission | "FullAccess";
}

export type GlobalContractId = { by: "hash"; id: Hash } | { by: "account"; id: string };

export interface FunctionCall {
  type: "FunctionCall";
  method: string;
  args: Buffer;
  gas: number;
  deposit: bigint;
}

/** A meta transaction (NEP-366): actions signed by one account and paid for by another. */
export interface Delegate {
  type: "Delegate";
  senderId: string;
  receiverId: string;
  actions: Action[];
  nonce: bigint;
  maxBlockHeight: bigint;
  publicKey: PublicKey;
  signature: Buffer;
  signedDigest: Buffer;
}

export type Action =
  | { type: "CreateAccount" }
  | { type: "DeployContract"; code: Buffer }
  | FunctionCall
  | { type: "Transfer"; deposit: bigint }
  | { type: "Stake"; stake: bigint; publicKey: PublicKey }
  | { type: "AddKey"; publicKey: PublicKey; accessKey: AccessKey }
  | { type: "DeleteKey"; publicKey: PublicKey }
  | { type: "DeleteAccount"; beneficiaryId: string }
  | Delegate
  | { type: "DeployGlobalContract"; code: Buffer; by: GlobalContractId["by"] }
  | { type: "UseGlobalContract"; contract: GlobalContractId };

export type ActionOf<Type extends Action["type"]> = Extract<Action, { type: Type }>;

export function totalDeposit(actions: Action[]): bigint {
  let total = 0n;
  for (const action of actions) {
    if (action.type === "Delegate") total += totalDeposit(action.actions);
    else if ("deposit" in action) total += action.deposit;
  }
  return total;
}

export function totalAttachedGas(actions: Action[]): number {
  let total = 0;
  for (const action of actions) {
    if (action.type === "Delegate") total += totalAttachedGas(action.actions);
    else if (action.type === "FunctionCall") total += action.gas;
  }
  return total;
}

export function globalIdBytes(contract: GlobalContractId): number {
  return contract.by === "hash" ? 32 : contract.id.length;
}

/** Each name counts with one byte to end it. */
export function methodNamesBytes(permission: CallPermission): number {
  return permission.methodNames.reduce((sum, name) => sum + Buffer.byteLength(name) + 1, 0);
}
