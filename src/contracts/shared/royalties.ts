// Royalties and payouts, as in NEP-199.
import { type Args, asAccountId, asAmount, asCount, asObject, optional } from "./args";
import { limitExceeded } from "./errors";
import type { Payout } from "./nft-wire";

/** An account with its share of a sale, or with the id of its approval. */
export type AccountNumbers = [accountId: string, value: number][];

const TOTAL_SHARES = 10_000;

export function asRoyalty(value: unknown, name: string, mostReceivers: number): AccountNumbers {
  const given = Object.entries(asObject(value, name));
  if (given.length > mostReceivers) throw limitExceeded(name, mostReceivers, given.length);
  const shares: AccountNumbers = given.map(([accountId, share]) => [
    asAccountId(accountId, `${name} receiver`),
    asCount(share, `${name}.${accountId}`, 0, TOTAL_SHARES),
  ]);
  const total = shares.reduce((sum, [, share]) => sum + share, 0);
  if (total > TOTAL_SHARES) throw limitExceeded(`${name} total`, TOTAL_SHARES, total);
  return shares;
}

/** Royalties round down and the owner gets the rest, so the payout adds up to `balance` exactly. */
export function payoutOf(ownerId: string, royalty: AccountNumbers | null, args: Args): Payout {
  const balance = asAmount(args.balance, "balance");
  const amounts: [string, string][] = [];
  let rest = balance;
  for (const [accountId, share] of royalty ?? []) {
    if (accountId === ownerId) continue;
    const amount = (balance * BigInt(share)) / BigInt(TOTAL_SHARES);
    amounts.push([accountId, `${amount}`]);
    rest -= amount;
  }
  amounts.push([ownerId, `${rest}`]);

  const maxLength = optional(args.max_len_payout, "max_len_payout", asCount);
  if (maxLength !== null && amounts.length > maxLength) throw limitExceeded("payout", maxLength, amounts.length);
  return { payout: Object.fromEntries(amounts) };
}
