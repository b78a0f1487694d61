import { type ByteString, packRecord } from "../../shared/native";
import { unpackVersioned } from "../../shared/table";
import type { Outcome, UserArgsRule } from "../wire";
import type { FieldPaths } from "./uses";

/** One thing that a use gives. A claim works on a copy, and fills in the rest. */
export const ASSET = {
  version: 1,
  kind: "",
  /** The token's contract, or the call's receiver. */
  contract: "",
  amount: 0n,
  /** The NEAR that goes with it: a token's registration, or a call's deposit. */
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
  /** Whether this call belongs to the same list as the call before it. */
  continuesList: false,

  tokenId: "" as ByteString,
  /** The Ggas that each of its calls is given. Zero stands for the least that its kind is given. */
  gas: 0,
  /** Whether the claim asks this token if the claimer is registered. */
  isCheckingRegistration: false,
  createsAccount: false,
  status: "waiting" as "waiting" | "sent" | Outcome,
  /** The Ggas that the funder says its token burns in one call, or zero. */
  namedGas: 0,

  /** Its place among the use's tokens and calls. */
  index: 0,
  /** Whether its contract was asked for it, and failed. */
  wasRefused: false,
  /** Set by the drop: whether this call keeps its receiver from being named as a token. */
  countsAsCaller: false,
  /** Set by the drop: whether a claim asks this token what registration costs, since `deposit` may be more. */
  asksPrice: false,
  /** Whether this NFT was taken by `takeToken`. */
  hasStorageInFlight: false,
};

export type Asset = typeof ASSET;

export function isCall(asset: Asset): boolean {
  return asset.kind === "call";
}

export function packAsset(asset: Asset): ByteString {
  return packRecord(asset, ASSET);
}

export function unpackAsset(bytes: ByteString): Asset {
  return unpackVersioned(bytes, ASSET);
}
