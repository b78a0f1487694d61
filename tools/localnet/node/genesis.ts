import type { AccessKey } from "../protocol/actions";
import type { PublicKey } from "../protocol/keys";
import { keyId } from "../runtime/state";
import { accessKeyBytes, emptyAccount } from "../runtime/storage-stake";
import type { Chain } from "./chain";

export const ROOT_ACCOUNT_ID = "test.near";
export const ROOT_BALANCE = 1_000_000_000n * 10n ** 24n;

export function applyGenesis(chain: Chain, rootKey: PublicKey): void {
  const { config, state } = chain;
  const key: AccessKey = { nonce: 0n, permission: "FullAccess" };
  const account = emptyAccount(config);
  const storageUsage = account.storageUsage + accessKeyBytes(config, rootKey, key);
  state.setAccount(ROOT_ACCOUNT_ID, { ...account, amount: ROOT_BALANCE, storageUsage });
  state.keys.set(ROOT_ACCOUNT_ID, keyId(rootKey), key);
  state.commit();
  chain.makeBlock();
}
