// The shapes of the NFT standards, for the contracts that have tokens of their own.
import type { AccountId, Decimal } from "./wire";

/** The collection's metadata, as in NEP-177. */
export interface CollectionMetadata {
  spec: string;
  name: string;
  symbol: string;
  icon: string | null;
  base_uri: string | null;
  reference: string | null;
  reference_hash: string | null;
}

/** Unix time in milliseconds, kept as it was given. */
type Timestamp = number | bigint | string;

/** A token's metadata, as in NEP-177. A POAP series mints at most `copies` tokens. */
export interface TokenMetadata {
  title: string | null;
  description: string | null;
  media: string | null;
  media_hash: string | null;
  copies: number | null;
  issued_at: Timestamp | null;
  expires_at: Timestamp | null;
  starts_at: Timestamp | null;
  updated_at: Timestamp | null;
  extra: string | null;
  reference: string | null;
  reference_hash: string | null;
}

/** Shares of a sale, in parts of 10,000. */
export type Royalty = Record<AccountId, number>;

export type Payout = { payout: Record<AccountId, Decimal> };
