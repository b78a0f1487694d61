import { sha256 } from "../protocol/hash";
import { ed25519Key } from "../protocol/keys";
import type { CallOutcome } from "../vm/types";
import { epochAt } from "./actions/function-call";
import type { Account } from "./state";
import type { World } from "./types";

/** Calls a method on the state as it was at the end of `world.block`. */
export function viewCall(
  { vm, state, block }: World,
  accountId: string,
  account: Account,
  method: string,
  input: Buffer,
): CallOutcome {
  return vm.run(state.codeOf(account.contract, block.height), {
    method,
    input,
    gas: 0,
    deposit: 0n,
    accountId,
    contract: account.contract,
    balance: account.amount,
    locked: account.locked,
    storageUsage: account.storageUsage,
    signerId: accountId,
    signerKey: ed25519Key(Buffer.alloc(32)),
    predecessorId: accountId,
    refundTo: accountId,
    height: block.height,
    timestampNs: block.timestampNs,
    epochHeight: epochAt(block.height),
    randomSeed: sha256(block.hash),
    isView: true,
    promiseResults: [],
    dataReceivers: [],
    storage: state.storageOf(accountId, block.height),
    isYielded: () => false,
  });
}
