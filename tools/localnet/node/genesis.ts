import { isAccountId } from "../protocol/account-id";
import type { AccessKey } from "../protocol/actions";
import { CHAIN_ID } from "../protocol/config";
import type { PublicKey } from "../protocol/keys";
import { keyId } from "../runtime/state";
import { accessKeyBytes, emptyAccount } from "../runtime/storage-stake";
import type { Chain, Names } from "./chain";

const ROOT_BALANCE = 1_000_000_000n * 10n ** 24n;

export function chooseNames(chainId = CHAIN_ID, rootId = "test.near"): Names {
  if (!/^\w[\w.-]{0,63}$/.test(chainId)) throw new Error(`"${chainId}" is not a chain id`);
  if (!isAccountId(rootId)) throw new Error(`"${rootId}" is not an account id`);
  return { chainId, rootId };
}

export function applyGenesis(chain: Chain, rootKey: PublicKey): void {
  const { config, state, names } = chain;
  const key: AccessKey = { nonce: 0n, permission: "FullAccess" };
  const account = emptyAccount(config);
  const storageUsage = account.storageUsage + accessKeyBytes(config, rootKey, key);
  state.setAccount(names.rootId, { ...account, amount: ROOT_BALANCE, storageUsage });
  state.keys.set(names.rootId, keyId(rootKey), key);
  state.commit();
  chain.makeBlock();
}
