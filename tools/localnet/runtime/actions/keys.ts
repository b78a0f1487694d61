import type { ActionOf } from "../../protocol/actions";
import { NONCES_PER_BLOCK } from "../../protocol/config";
import { formatKey } from "../../protocol/keys";
import { type Execution, fail } from "../execution";
import { keyId } from "../state";
import { accessKeyBytes } from "../storage-stake";

export function addKey(run: Execution, { publicKey, accessKey }: ActionOf<"AddKey">): void {
  run.requireOwner();
  const { config, state, block } = run.world;
  const account_id = run.receipt.receiverId;
  if (state.keys.get(account_id, keyId(publicKey))) {
    fail({ AddKeyAlreadyExists: { account_id, public_key: formatKey(publicKey) } });
  }
  // Starting above any nonce used so far stops a deleted and re-added key's transactions from being replayed.
  state.keys.set(account_id, keyId(publicKey), { ...accessKey, nonce: BigInt(block.height - 1) * NONCES_PER_BLOCK });
  run.useStorage(accessKeyBytes(config, publicKey, accessKey));
}

export function deleteKey(run: Execution, { publicKey }: ActionOf<"DeleteKey">): void {
  run.requireOwner();
  const { config, state } = run.world;
  const account_id = run.receipt.receiverId;
  const key =
    state.keys.get(account_id, keyId(publicKey)) ??
    fail({ DeleteKeyDoesNotExist: { account_id, public_key: formatKey(publicKey) } });
  state.keys.set(account_id, keyId(publicKey), undefined);
  run.useStorage(-accessKeyBytes(config, publicKey, key));
}

export function refundAllowance({ world, receipt }: Execution, amount: bigint): void {
  const id = keyId(receipt.signerKey);
  const key = world.state.keys.get(receipt.signerId, id);
  if (!key || key.permission === "FullAccess" || key.permission.allowance === null) return;
  const permission = { ...key.permission, allowance: key.permission.allowance + amount };
  world.state.keys.set(receipt.signerId, id, { ...key, permission });
}
