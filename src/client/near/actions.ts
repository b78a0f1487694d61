import { encodeJson } from "../json";
import { decodePublicKey } from "../keys";

export type WirePublicKey = { ed25519Key: { data: Uint8Array } } | { secp256k1Key: { data: Uint8Array } };

type WirePermission =
  { fullAccess: object } | { functionCall: { allowance: bigint; receiverId: string; methodNames: string[] } };

/** In the shape of `@near-js/transactions`, so a wallet can sign a plan too. */
export type Action =
  | { createAccount: Record<string, never> }
  | { deployContract: { code: Uint8Array } }
  | { functionCall: { methodName: string; args: Uint8Array; gas: bigint; deposit: bigint } }
  | { transfer: { deposit: bigint } }
  | { addKey: { publicKey: WirePublicKey; accessKey: { nonce: bigint; permission: WirePermission } } }
  | { deleteKey: { publicKey: WirePublicKey } }
  | { deployGlobalContract: { code: Uint8Array; deployMode: { CodeHash: object } | { AccountId: object } } };

/** A transaction that is not yet signed. */
export interface Plan {
  receiverId: string;
  actions: Action[];
}

export function wirePublicKey(publicKey: string): WirePublicKey {
  const { curve, bytes: data } = decodePublicKey(publicKey);
  return curve === "ed25519" ? { ed25519Key: { data } } : { secp256k1Key: { data } };
}

export interface CallParameters {
  method: string;
  /** Sent as JSON, a bigint as a decimal string. Bytes are sent as they are. */
  args?: object;
  gas: bigint;
  /** In yoctoNEAR. */
  deposit?: bigint;
}

export const callAction = ({ method, args = {}, gas, deposit = 0n }: CallParameters): Action => ({
  functionCall: { methodName: method, args: args instanceof Uint8Array ? args : encodeJson(args), gas, deposit },
});

export const transferAction = (yocto: bigint): Action => ({ transfer: { deposit: yocto } });

export const createAccountAction = (): Action => ({ createAccount: {} });

export const deployAction = (code: Uint8Array): Action => ({ deployContract: { code } });

export const addFullAccessKeyAction = (publicKey: string): Action => ({
  addKey: { publicKey: wirePublicKey(publicKey), accessKey: { nonce: 0n, permission: { fullAccess: {} } } },
});

export const deleteKeyAction = (publicKey: string): Action => ({ deleteKey: { publicKey: wirePublicKey(publicKey) } });

export const callPlan = (receiverId: string, call: CallParameters): Plan => ({
  receiverId,
  actions: [callAction(call)],
});
