import type { ByteString } from "../../shared/native";
import { countKey, Table } from "../../shared/table";
import type { ClaimMethod } from "../wire";
import type { Drop } from "./drops";
import { PREFIX } from "./prefixes";

/** The paths of the account, the drop id, the key id and the funder, in that order. */
export type FieldPaths = (string | null)[];

/** A group of uses that give the same assets under the same rules. A claim starts from this and its link alone. */
export const USE = {
  version: 1,
  dropId: "" as ByteString,
  funder: "",
  firstUse: 1,
  lastUse: 1,
  totalUses: 1,
  requiredGas: 0n,
  /** The Ggas that settling a claim may need. */
  settleGas: 0,

  near: 0n,
  /** The NEAR set aside for one use, and for all of a link's uses after this group. */
  escrow: 0n,
  escrowAfter: 0n,
  /** Whether a claim starts with a transfer, which also proves that the account exists. */
  sendsNear: false,
  /** Packed assets, in the funder's order. */
  assets: [] as ByteString[],
  hasTokensOrCalls: false,
  /** A Keypom v2 null use, which does not even create an account. */
  isNullUse: false,
  /** Whether its NEAR comes from the drop's `registeredUses`, and was not paid for with the link. */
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
  /** Whether this group or another has a throttle. */
  recordsTime: false,
  /** Whether `requiredGas` has a margin on its tokens' gas. A wallet that attaches a fixed amount may do without it. */
  hasTokenMargin: false,

  /** These two are part of `escrow`. The first pays deposits again after a failed try. */
  spareDeposits: 0n,
  /** This pays for the record that a claim may have to store. Uses from the first release have none. */
  recordDeposit: 0n,
  /** How often its calls may be tried. */
  maxTries: 1,
  provesAccount: false,
};

export type Use = typeof USE;

export const uses = new Table(PREFIX.use, USE);

export function useKey(dropNumber: number, group: number): ByteString {
  return countKey(dropNumber) + countKey(group);
}

export function usesInGroup({ firstUse, lastUse }: Use): number {
  return lastUse - firstUse + 1;
}

export function usesOf(drop: Drop): Use[] {
  return Array.from({ length: drop.groupCount }, (_, group) => uses.require(useKey(drop.number, group)));
}
