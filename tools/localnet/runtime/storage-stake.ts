import { type AccessKey, globalIdBytes } from "../protocol/actions";
import { type RuntimeConfig, ZERO_BALANCE_STORAGE_BYTES } from "../protocol/config";
import { type PublicKey, storedKey } from "../protocol/keys";
import type { ContractRef } from "../vm/types";
import type { Account, State } from "./state";

/** How much more the account would need to pay for what it stores. */
export function stakeShortfall(config: RuntimeConfig, account: Account): bigint {
  if (account.storageUsage <= ZERO_BALANCE_STORAGE_BYTES) return 0n;
  const missing =
    BigInt(account.storageUsage) * BigInt(config.storage_amount_per_byte) - account.amount - account.locked;
  return missing > 0n ? missing : 0n;
}

export function emptyAccount(config: RuntimeConfig): Account {
  const storageUsage = config.transaction_costs.storage_usage_config.num_bytes_account;
  return { amount: 0n, locked: 0n, storageUsage, contract: null };
}

/** The record's overhead, and the length of the key and its rights in borsh. */
export function accessKeyBytes(config: RuntimeConfig, key: PublicKey, { permission }: AccessKey): number {
  const nonceAndTag = 9;
  const fixed =
    config.transaction_costs.storage_usage_config.num_extra_bytes_record + storedKey(key).length + nonceAndTag;
  if (permission === "FullAccess") return fixed;
  const allowance = permission.allowance === null ? 1 : 17;
  const texts = [permission.receiverId, ...permission.methodNames];
  return fixed + allowance + 4 + texts.reduce((sum, text) => sum + 4 + Buffer.byteLength(text), 0);
}

export function contractBytes(state: State, contract: ContractRef | null): number {
  if (contract && contract.by !== "local") return globalIdBytes(contract);
  return state.codeOf(contract)?.bytes.length ?? 0;
}
