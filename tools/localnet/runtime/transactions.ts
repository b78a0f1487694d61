import { type AccessKey, totalDeposit } from "../protocol/actions";
import { GAS_PRICE, NONCES_PER_BLOCK, type RuntimeConfig } from "../protocol/config";
import { prepaidGas, receiptFee, sendFee, sendGas } from "../protocol/fees";
import { hashOf } from "../protocol/hash";
import type { Json } from "../protocol/json";
import { formatKey, isMlDsa, verifySignature } from "../protocol/keys";
import type { Transaction } from "../protocol/transaction";
import { type Account, keyId } from "./state";
import { stakeShortfall } from "./storage-stake";
import { type ActionReceipt, InvalidTransaction, type Outcome, type World } from "./types";
import { findActionsError, findPermissionBreach } from "./validate";

function reject(kind: Json): never {
  throw new InvalidTransaction(kind);
}

/** The checks that need no state, and so are made once. */
export function checkTransaction(config: RuntimeConfig, tx: Transaction): void {
  const limits = config.wasm_config.limit_config;
  if (tx.size > limits.max_transaction_size) {
    reject({ TransactionSizeExceeded: { size: tx.size, limit: limits.max_transaction_size } });
  }
  const error = findActionsError(tx.actions, limits);
  if (error) reject({ ActionsValidation: error });
  if (!verifySignature(tx.signature, tx.signedDigest, tx.publicKey)) reject("InvalidSignature");
}

interface Bill {
  gasBurnt: number;
  purchasePrice: bigint;
  /** The signer and its key as they will be once they have paid. */
  signer: Account;
  key: AccessKey;
}

/** Works out what the signer pays from the state at height `at`, changing nothing. Throws if it cannot or may not. */
export function billTransaction({ config, state, block }: World, tx: Transaction, at = Infinity): Bill {
  const account = state.accounts.get(tx.signerId, "", at) ?? reject({ SignerDoesNotExist: { signer_id: tx.signerId } });
  const keyFacts = (): Record<string, string> => ({ account_id: tx.signerId, public_key: formatKey(tx.publicKey) });
  const key =
    state.keys.get(tx.signerId, keyId(tx.publicKey), at) ??
    reject({ InvalidAccessKeyError: { AccessKeyNotFound: keyFacts() } });
  if (tx.nonce <= key.nonce) reject({ InvalidNonce: { tx_nonce: tx.nonce, ak_nonce: key.nonce } });
  const nonceBound = BigInt(block.height) * NONCES_PER_BLOCK;
  if (tx.nonce >= nonceBound) reject({ NonceTooLarge: { tx_nonce: tx.nonce, upper_bound: nonceBound } });

  const toSelf = tx.signerId === tx.receiverId;
  const verification = isMlDsa(tx.publicKey) ? config.transaction_costs.ml_dsa_65_verification_cost : 0;
  const gasBurnt =
    sendFee(receiptFee(config), toSelf) + sendGas(config, tx.actions, tx.receiverId, toSelf) + verification;
  const floor = BigInt(config.min_gas_purchase_price);
  const purchasePrice = floor > GAS_PRICE ? floor : GAS_PRICE;
  const gasBought = BigInt(prepaidGas(config, tx.actions, tx.receiverId));
  const cost = BigInt(gasBurnt) * GAS_PRICE + gasBought * purchasePrice + totalDeposit(tx.actions);
  if (cost >= 2n ** 128n) reject("CostOverflow");
  if (cost > account.amount) {
    reject({ NotEnoughBalance: { signer_id: tx.signerId, balance: `${account.amount}`, cost: `${cost}` } });
  }

  let { permission } = key;
  if (permission !== "FullAccess" && permission.allowance !== null) {
    const facts = { allowance: `${permission.allowance}`, cost: `${cost}` };
    if (cost > permission.allowance)
      reject({ InvalidAccessKeyError: { NotEnoughAllowance: { ...keyFacts(), ...facts } } });
    permission = { ...permission, allowance: permission.allowance - cost };
  }
  const signer = { ...account, amount: account.amount - cost };
  const shortfall = stakeShortfall(config, signer);
  if (shortfall > 0n) reject({ LackBalanceForState: { signer_id: tx.signerId, amount: `${shortfall}` } });
  const breach = permission === "FullAccess" ? null : findPermissionBreach(permission, tx.actions, tx.receiverId);
  if (breach) reject({ InvalidAccessKeyError: breach });
  return { gasBurnt, purchasePrice, signer, key: { nonce: tx.nonce, permission } };
}

/** Charges the signer and turns the transaction into its first receipt. */
export function convertTransaction(world: World, tx: Transaction): { outcome: Outcome; receipt: ActionReceipt } {
  const { gasBurnt, purchasePrice, signer, key } = billTransaction(world, tx);
  world.state.setAccount(tx.signerId, signer);
  world.state.keys.set(tx.signerId, keyId(tx.publicKey), key);
  world.state.commit();
  const receiptId = hashOf(`${tx.hash} receipt`);
  return {
    receipt: {
      kind: "action",
      id: receiptId,
      predecessorId: tx.signerId,
      receiverId: tx.receiverId,
      signerId: tx.signerId,
      signerKey: tx.publicKey,
      gasPrice: purchasePrice,
      actions: tx.actions,
      inputs: [],
      outputs: [],
    },
    outcome: {
      id: tx.hash,
      block: world.block,
      executorId: tx.signerId,
      gasBurnt,
      tokensBurnt: BigInt(gasBurnt) * GAS_PRICE,
      logs: [],
      receiptIds: [receiptId],
      status: { SuccessReceiptId: receiptId },
      profiles: null,
    },
  };
}
