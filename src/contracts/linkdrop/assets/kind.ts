import type { NearPromise } from "near-sdk-js";
import type { Ggas } from "../../shared/context";
import type { ByteString } from "../../shared/native";
import type { TokenKind } from "../state/drops";
import type { FieldPaths } from "../state/uses";
import type { Asset as WireAsset, ClaimedAsset, Outcome, UserArgsRule } from "../wire";

/** One thing that a use gives. A claim works on a copy, which it calls a parcel, and fills in the last six fields. */
export const ASSET = {
  version: 1,
  kind: "",
  /** The token's contract, or the call's receiver. */
  contract: "",
  amount: 0n,
  /** NEAR that goes with it: a registration, or a call's deposit. */
  deposit: 0n,
  pool: 0,
  /** What earlier assets of the same use take from that pool. */
  takenBefore: 0n,

  method: "",
  args: "" as ByteString,
  attachedGas: 0n,
  fields: null as FieldPaths | null,
  userArgsRule: null as UserArgsRule | null,
  toClaimer: null as boolean | null,
  /** A call that belongs to the same list as the call before it. */
  continuesList: false,

  tokenId: "" as ByteString,
  /** What each of its calls is given. Zero for the least that its kind is given. */
  gas: 0,
  isAsking: false,
  createsAccount: false,
  status: "waiting" as "waiting" | "sent" | Outcome,
  /** What the drop says that its token burns in one call, or zero. */
  namedGas: 0,
};

export type Asset = typeof ASSET;
export type Parcel = Asset;

/** What an asset may know of the claim that it is part of. */
export interface Delivery {
  accountId: string;
  dropNumber: number;
  funder: string;
  payer: string;
  /** Tokens are all that it gives, so the use comes back if none arrives. */
  isTokensOnly: boolean;
  /** Takes a deposit from the use's NEAR. False if it is no longer there. */
  spend(deposit: bigint): boolean;
  /** For a deposit that has provably come back. */
  recover(deposit: bigint): void;
}

export interface Claimant {
  accountId: string;
  dropNumber: number;
  dropId: ByteString;
  keyId: number;
  funder: string;
  /** What the link gives on top of the use's own amounts, by pool. */
  extraFts: readonly bigint[];
  /** The claimer's JSON for this parcel. */
  userArgs: ByteString | null;
  /** Whether any of the use's calls goes to the claimer. */
  isCalled: boolean;
  /** A view checks no arguments, since it is not given them. */
  isPreview: boolean;
}

/** How a parcel travels. */
export interface Carrier {
  /** Parcels that go in turn wait for the one before. The others leave together. */
  readonly goesInTurn: boolean;
  /** Whether a claimer's `fc_args` has an entry for it. */
  readonly takesUserArgs: boolean;
  /** Its part of the gas that a claim does not need, for each of its calls. A root's is 1. */
  readonly gasWeight: number;
  /** The most that `prepare` needs, and the most bytes that it adds to the parcel. */
  gasToPrepare(asset: Asset): Ggas;
  growth(asset: Asset): number;
  gasToAsk(parcel: Parcel): Ggas;
  /** How many calls sending it takes. */
  callsToSend(parcel: Parcel): number;
  /** The most that sending needs, with what is attached. */
  gasToSend(parcel: Parcel): Ggas;
  /** Completes the parcel, or throws the claim's refusal. It changes no state. */
  prepare(parcel: Parcel, claimant: Claimant): void;
  /** Takes it from the drop's stock, and undoes that. */
  take?(parcel: Parcel, dropNumber: number): void;
  putBack?(parcel: Parcel, dropNumber: number): void;
  /** A question to ask while the NEAR is on its way, and what to do with the answer. */
  ask?(parcel: Parcel, accountId: string): NearPromise | null;
  hear?(parcel: Parcel, resultIndex: number): void;
  /** Null if it can no longer be sent. */
  send(parcel: Parcel, delivery: Delivery): NearPromise | null;
  /** A guess at what one of its calls burns. */
  gasBurnt(parcel: Parcel): Ggas;
  /** Must not throw, whatever the answer. */
  judge(parcel: Parcel, resultIndex: number, delivery: Delivery): Outcome;
  report(parcel: Parcel): ClaimedAsset;
}

export interface AssetKind {
  readonly name: string;
  /** The kind of pool that it comes from, if any. */
  readonly stock: TokenKind | null;
  /** Null for what needs no parcel. */
  readonly carrier: Carrier | null;
  /** Reads an entry of `assets`, or gives null if it is of another kind. */
  read(value: unknown, name: string): Asset[] | null;
  /** The reverse. Entries that are lists are joined where `continuesList` says so. */
  write(asset: Asset): WireAsset;
}
