import type { ByteString } from "../../shared/native";
import { countKey, Table } from "../../shared/table";
import type { ClaimMethod } from "../wire";
import type { Drop } from "./drops";
import { PREFIX } from "./prefixes";

/** The paths of the account, the drop id, the key id and the funder, in that order. */
export type FieldPaths = (string | null)[];

/** A run of uses that give the same assets under the same rules. With the link, it is all that a claim starts from. */
export const USE = {
  version: 1,
  dropId: "" as ByteString,
  funder: "",
  firstUse: 1,
  lastUse: 1,
  totalUses: 1,
  requiredGas: 0n,
  /** In Ggas, for the claim's last callback. */
  settleGas: 0,

  near: 0n,
  /** The NEAR set aside for one use, and for all of a link's uses after this run. */
  escrow: 0n,
  escrowAfter: 0n,
  /** Whether a claim starts with a transfer, which also proves that the account exists. */
  sendsNear: false,
  /** Packed assets, in the funder's order. */
  assets: [] as ByteString[],
  /** Whether any asset is more than NEAR. */
  hasParcels: false,
  /** A Keypom v2 null use, which does not even create an account. */
  isBlank: false,
  isLazy: false,
  refundsDeposit: false,

  onlyMethod: "" as ClaimMethod | "",
  root: "",
  isRootCustom: false,
  isRootTrusted: false,
  creationFields: null as FieldPaths | null,

  startNs: null as bigint | null,
  endNs: null as bigint | null,
  throttleNs: null as bigint | null,
  intervalNs: null as bigint | null,
  /** Whether this run or another has a throttle. */
  recordsTime: false,
  /** Its `requiredGas` holds a margin on its tokens' gas, which a wallet that attaches a fixed amount may go without. */
  hasTokenMargin: false,
};

export type Use = typeof USE;

export const uses = new Table(PREFIX.use, USE);

export function useKey(dropNumber: number, group: number): ByteString {
  return countKey(dropNumber) + countKey(group);
}

export function usesOf(drop: Drop): Use[] {
  return Array.from({ length: drop.groupCount }, (_, group) => uses.require(useKey(drop.number, group)));
}
