// What each kind of asset must provide. A claim knows its tokens and calls only through `Delivery`.
import type { NearPromise } from "near-sdk-js";
import type { Ggas } from "../../shared/context";
import type { ByteString } from "../../shared/native";
import type { Asset } from "../state/assets";
import type { Claim } from "../state/claims";
import type { TokenKind } from "../state/drops";
import type { Asset as WireAsset, ClaimedAsset, Outcome } from "../wire";

export interface AssetKind {
  readonly name: string;
  /** The kind of pool that it comes from, if any. */
  readonly stock: TokenKind | null;
  /** Null for NEAR, which the claim's first step sends, and for an empty asset. */
  readonly delivery: Delivery | null;
  /** Reads an entry of `assets`, or gives null if the entry is of another kind. */
  read(value: unknown, name: string): Asset[] | null;
  /** Turns an asset back into such an entry. */
  write(asset: Asset): WireAsset;
}

/** The claimer's JSON, by the `index` of the call that it is for. Null in a view that was not given it. */
export type UserArgs = (ByteString | null)[] | null;

/** How a token or a call is delivered, in the order in which a claim uses these. */
export interface Delivery {
  /** Completes the asset, or throws the claim's refusal. It changes no state. */
  prepare(asset: Asset, claim: Claim, userArgs: UserArgs): void;
  /** Takes a token from the stock, or counts a call. */
  take(asset: Asset, claim: Claim): void;
  /** Gives null if the asset may not be sent after all. */
  send(asset: Asset, claim: Claim): NearPromise | null;
  /** Reads the result of the promise from `send`. It must not throw, whatever the other contract answered. */
  readResult(asset: Asset, claim: Claim, resultIndex: number): Outcome;
  /** Ends what `take` began. A token that did not arrive goes back to the stock. */
  settle(asset: Asset, claim: Claim): void;
  toEvent(asset: Asset): ClaimedAsset;

  /** The most gas that `prepare` needs, and the most bytes that it adds to the asset. */
  gasToPrepare(asset: Asset): Ggas;
  mostAddedBytes(asset: Asset): number;
  /** How many calls `send` makes, and the most gas that it needs for them all. */
  callsToSend(asset: Asset): number;
  gasToSend(asset: Asset): Ggas;
  /** An estimate of what one of those calls burns. */
  gasBurnt(asset: Asset): Ggas;
  /** The share that each of those calls gets of the gas that a claim has left over. A root's share is 1. */
  readonly gasWeight: number;
}

/** Takes a deposit out of the claim's NEAR. Gives false if an earlier claim of this use has already spent it. */
export function spendDeposit(claim: Claim, deposit: bigint): boolean {
  if (claim.paidOut + claim.refund + claim.recordDeposit + deposit > claim.escrow) return false;
  claim.paidOut += deposit;
  return true;
}
