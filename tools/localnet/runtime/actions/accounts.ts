import { accountType, parentOf, SYSTEM } from "../../protocol/account-id";
import type { ActionOf } from "../../protocol/actions";
import { isImplicit } from "../../protocol/fees";
import { ed25519Key } from "../../protocol/keys";
import { type Execution, fail } from "../execution";
import { contractBytes, emptyAccount } from "../storage-stake";
import { addKey, refundAllowance } from "./keys";

const MAX_DELETED_STORAGE_BYTES = 10_000;

export function createAccount(run: Execution): void {
  const { config, state } = run.world;
  const { receiverId: account_id, predecessorId: predecessor_id } = run.receipt;
  if (state.accounts.get(account_id)) fail({ AccountAlreadyExists: { account_id } });
  if (isImplicit(config, account_id)) fail({ OnlyImplicitAccountCreationAllowed: { account_id } });

  const parent = parentOf(account_id);
  const { registrar_account_id, min_allowed_top_level_account_length } = config.account_creation_config;
  if (
    parent === null &&
    account_id.length < min_allowed_top_level_account_length &&
    predecessor_id !== registrar_account_id
  ) {
    fail({ CreateAccountOnlyByRegistrar: { account_id, registrar_account_id, predecessor_id } });
  }
  if (parent !== null && parent !== predecessor_id) fail({ CreateAccountNotAllowed: { account_id, predecessor_id } });
  open(run);
}

function open(run: Execution): void {
  run.world.state.setAccount(run.receipt.receiverId, emptyAccount(run.world.config));
  run.createdAccount = true;
  run.actorId = run.receipt.receiverId;
}

export function transfer(run: Execution, { deposit }: ActionOf<"Transfer">): void {
  const { config, state } = run.world;
  const { receiverId, predecessorId, signerId, actions } = run.receipt;
  const isRefund = predecessorId === SYSTEM;
  if (!state.accounts.get(receiverId) && !isRefund && isImplicit(config, receiverId)) {
    const type = accountType(receiverId);
    if (actions.length === 1 || type === "universal") open(run);
    if (type === "near-implicit") {
      const publicKey = ed25519Key(Buffer.from(receiverId, "hex"));
      addKey(run, { type: "AddKey", publicKey, accessKey: { nonce: 0n, permission: "FullAccess" } });
    }
    // Funding an account gives the sender no rights over it.
    run.actorId = predecessorId;
  }
  run.update({ amount: run.account.amount + deposit });
  if (isRefund && signerId === receiverId) refundAllowance(run, deposit);
}

/** Locks the stake. With no epochs to end, nothing ever unlocks it. */
export function stake(run: Execution, { stake }: ActionOf<"Stake">): void {
  run.requireOwner();
  const { amount, locked } = run.account;
  const account_id = run.receipt.receiverId;
  if (stake === 0n && locked === 0n) fail({ TriesToUnstake: { account_id } });
  if (stake > amount + locked)
    fail({ TriesToStake: { account_id, stake: `${stake}`, locked: `${locked}`, balance: `${amount}` } });
  if (stake > locked) run.update({ amount: amount + locked - stake, locked: stake });
}

export function deleteAccount(run: Execution, { beneficiaryId }: ActionOf<"DeleteAccount">): void {
  run.requireOwner();
  const { state } = run.world;
  const { amount, locked, storageUsage, contract } = run.account;
  const account_id = run.receipt.receiverId;
  if (locked > 0n) fail({ DeleteAccountStaking: { account_id } });
  if (storageUsage - contractBytes(state, contract) > MAX_DELETED_STORAGE_BYTES) {
    fail({ DeleteAccountWithLargeState: { account_id } });
  }
  run.refundBalance(beneficiaryId, amount);
  state.keys.clear(account_id);
  state.data.clear(account_id);
  state.setAccount(account_id, undefined);
}
