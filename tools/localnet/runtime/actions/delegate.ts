import type { Delegate } from "../../protocol/actions";
import { NONCES_PER_BLOCK } from "../../protocol/config";
import { prepaidGas, sendGas } from "../../protocol/fees";
import { formatKey, verifySignature } from "../../protocol/keys";
import { type Execution, fail } from "../execution";
import { keyId } from "../state";
import { findPermissionBreach } from "../validate";

/** Checks a meta transaction on its sender's account and sends its actions on. The relayer stays the signer. */
export function delegate(run: Execution, action: Delegate): void {
  const { config, state, block } = run.world;
  const { senderId, receiverId, publicKey, nonce, actions } = action;
  if (run.account && !verifySignature(action.signature, action.signedDigest, publicKey))
    fail("DelegateActionInvalidSignature");
  if (block.height > action.maxBlockHeight) fail("DelegateActionExpired");
  if (senderId !== run.receipt.receiverId) {
    fail({ DelegateActionSenderDoesNotMatchTxReceiver: { sender_id: senderId, receiver_id: run.receipt.receiverId } });
  }

  const key =
    state.keys.get(senderId, keyId(publicKey)) ??
    fail({
      DelegateActionAccessKeyError: { AccessKeyNotFound: { account_id: senderId, public_key: formatKey(publicKey) } },
    });
  if (nonce <= key.nonce) fail({ DelegateActionInvalidNonce: { delegate_nonce: nonce, ak_nonce: key.nonce } });
  const upper_bound = BigInt(block.height) * NONCES_PER_BLOCK;
  if (nonce >= upper_bound) fail({ DelegateActionNonceTooLarge: { delegate_nonce: nonce, upper_bound } });
  const breach = key.permission === "FullAccess" ? null : findPermissionBreach(key.permission, actions, receiverId);
  if (breach) fail({ DelegateActionAccessKeyError: breach });

  state.keys.set(senderId, keyId(publicKey), { ...key, nonce });
  run.gasBurnt += sendGas(config, actions, receiverId, senderId === receiverId);
  run.gasPassedOn += prepaidGas(config, actions, receiverId);
  run.send(receiverId, actions);
}
