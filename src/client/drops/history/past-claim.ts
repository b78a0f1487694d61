// What both sources of history share: a claim, a place in a drop's past, and how to read a claim from its receipts.
import { claimEventOf } from "../../claims/result";
import type { Client } from "../../client";
import { dig } from "../../json";
import { isAccountId } from "../../near/account-id";
import type { Outcome } from "../../near/outcome";

/** How long before a claim settles its transaction is looked for. A congested shard can delay a receipt. */
export const MOST_BLOCKS_TO_SETTLE = 30;

export interface PastClaim {
  /** The key that signed. */
  publicKey: string;
  /** The link's number in its drop, which a move does not change. */
  keyId: number;
  use: number;
  accountId: string;
  isNewAccount: boolean;
  /** These three are its transaction's. */
  time: Date;
  height: number;
  hash: string;
}

/** A block, and a drop's `claim_count` at its end. */
export interface HistoryMark {
  height: number;
  claims: number;
}

export interface ClaimSearch {
  dropId: string;
  /** Where an earlier search stopped, or any block before the first claim. */
  after: HistoryMark;
  /** The search ends when it has come to this `claim_count`. */
  claimCount: number;
  /** Only for a drop that has been closed: any block at which it was open. */
  openAt?: number;
}

export interface SearchStep {
  /** The claims that settled since the step before. */
  claims: PastClaim[];
  /** How many more settled there and could not be read, as when the node has dropped their blocks. */
  missed: number;
  /** The `after` from which a later search goes on. */
  reached: HistoryMark;
}

export interface SettledClaim {
  dropId: unknown;
  claim: PastClaim;
  /** The block of the receipt that raised the count. Nodes give its hash, and the history service its height too. */
  block: { hash: unknown; height: unknown };
}

export const listAt = (value: unknown, ...path: string[]): unknown[] => {
  const list = dig(value, ...path);
  return Array.isArray(list) ? list : [];
};

/** The claim that the contract logged in a transaction, if any. Nothing about the receipts' shape is assumed. */
export function claimIn(
  client: Client,
  transaction: Pick<PastClaim, "time" | "height" | "hash">,
  receipts: unknown[],
): SettledClaim[] {
  return receipts.flatMap((receipt) => {
    if (dig(receipt, "outcome", "status", "Failure")) return [];
    const logs = listAt(receipt, "outcome", "logs").filter((log) => typeof log === "string");
    const executorId = dig(receipt, "outcome", "executor_id");
    const event = claimEventOf(client, { receipts: [{ executorId, logs, failure: null }] } as Outcome);
    if (!event) return [];
    const isNewAccount = "new_account_id" in event;
    const accountId = isNewAccount ? event.new_account_id : event.account_id;
    const { public_key: publicKey, key_id: keyId, use } = event;
    const isKey = typeof publicKey === "string" && /^\w+:\w+$/.test(publicKey);
    if (!isKey || !isAccountId(accountId) || ![keyId, use].every(Number.isSafeInteger)) return [];
    const block = { hash: dig(receipt, "block_hash"), height: dig(receipt, "block_height") };
    return [
      { dropId: event.drop_id, claim: { publicKey, keyId, use, accountId, isNewAccount, ...transaction }, block },
    ];
  });
}
