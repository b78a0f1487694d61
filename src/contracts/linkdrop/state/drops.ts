import { asText } from "../../shared/args";
import { caller } from "../../shared/context";
import type { Key } from "../../shared/keys";
import { type ByteString, utf8Decode, utf8Encode } from "../../shared/native";
import { Table } from "../../shared/table";
import { LinkdropError, unauthorized } from "../errors";
import { LIMITS } from "../wire";
import { RecordMap } from "./lists";
import { PREFIX } from "./prefixes";
import { changeCounters, totals } from "./totals";

export type TokenKind = "ft" | "nft";

export const DROP = {
  version: 1,
  /** The id in UTF-8. */
  id: "" as ByteString,
  funder: "",
  /** A number that no other drop ever gets. It stands for the drop in other records' keys, since it is short. */
  number: 0,
  /** Its place in the list of all drops, and in its funder's list. */
  slot: 0,
  funderSlot: 0,
  totalUses: 1,
  groupCount: 1,

  linkCount: 0,
  /** Links that are paid for, and wait for their access keys. */
  pendingLinks: 0,
  nextKeyId: 0,
  claimCount: 0,
  deletedLinks: 0,

  /** The NEAR set aside for all the uses of one link. */
  linkEscrow: 0n,
  /** The storage and the allowance that each link pays for. `allowance` includes the funder's `extraAllowance`. */
  linkBytes: 0,
  allowance: 0n,
  extraAllowance: 0n,
  /** In Ggas: the most that one claim attaches, and the most that all the claims before the last may burn. */
  attemptGas: 0,
  earlierUsesGas: 0,
  /** YoctoNEAR for each Ggas burnt, fixed at creation so that the owner cannot shrink refunds. */
  burnPrice: 100_000_000_000_000_000n,
  /** The one claim method that the access keys may call, or "" for both. */
  onlyMethod: "",
  storageBytes: 0,
  headroomBytes: 0,

  pools: [] as [kind: TokenKind, contractId: string][],
  /** The only account that may send tokens, and the one that they go back to. Empty if the funder named none. */
  stockOwner: "",
  /** Keypom v2's rules for stock: FTs arrive in whole uses, and NFTs from anyone unless `stockOwner` is set. */
  hasV2Stock: false,
  withdrawalsInFlight: 0,
  /** A lazy drop's NEAR for each use, which is paid for by `register_uses` and not with the links. */
  lazyNear: 0n,
  registeredUses: 0,

  endsWithLastClaim: false,
  survivesLastDeletion: false,
  autoWithdraw: false,
  reservesId: false,
  hasSale: false,
  hasDetails: false,
  takesExtraNear: false,
  /** Whether `send` made it, and so may add NEAR to its link. */
  isFromSend: false,
  /** Whether its funder has deleted it, and it waits for a withdrawal or for its last records to be removed. */
  closing: false,
  /** How many contracts its calls keep from being named as tokens. */
  callTargets: 0,
  /** NEAR that each link holds in escrow against the gas that its uses may burn unseen. See lifecycle/burn.ts. */
  gasBond: 0n,
  /** The last page of its keys, or nothing if that is stored with the others. */
  lastKeys: [] as Key[],
  /** What each link reserves for state/movables.ts. Zero if the links cannot move. */
  movableBytes: 0,
  movesPerKey: 0,
  hasNftKeys: false,
};

export type Drop = typeof DROP;

export const drops = new RecordMap(new Table(PREFIX.drop, DROP), PREFIX.dropList, {
  get: () => totals().dropCount,
  set: (length) => (changeCounters().dropCount = length),
});

/** What only views read. */
export const DETAILS = {
  version: 1,
  metadata: null as ByteString | null,
  /** The funder's `config` or `drop_config` as JSON, less what has a record of its own. */
  configV2: null as ByteString | null,
  configV3: null as ByteString | null,
  lazyRegister: null as boolean | null,
  /** A v2 drop's `deposit_per_use`, where a use may pay nothing. */
  depositPerUse: null as bigint | null,
};

export type Details = typeof DETAILS;

export const dropDetails = new Table(PREFIX.details, DETAILS);

/** A called contract may trust a drop id, so the id of a deleted drop with calls stays with its funder. */
export const reservedIds = new Table(PREFIX.reservedId, { version: 1, funder: "" });

export function reservedIdBytes(drop: Drop): number {
  return reservedIds.sizeOf(drop.id, { version: 1, funder: drop.funder });
}

export function saveDrop(drop: Drop): void {
  drops.set(drop.id, drop);
}

export function dropIdText(id: ByteString): string {
  return utf8Decode(id) ?? "";
}

export function asDropId(value: unknown, name: string): ByteString {
  return utf8Encode(asText(value, name, LIMITS.dropIdBytes));
}

export function findDrop(value: unknown, name = "drop_id"): Drop {
  const id = asDropId(value, name);
  const drop = drops.get(id);
  if (drop === null) throw new LinkdropError("UnknownDrop", { drop_id: dropIdText(id) });
  return drop;
}

export function findCallersDrop(value: unknown): Drop {
  const drop = findDrop(value);
  if (drop.funder !== caller()) throw unauthorized(caller(), drop.funder);
  return drop;
}

export function stockOwnerOf(drop: Drop): string {
  return drop.stockOwner || drop.funder;
}

export function requireOpen(drop: Drop): void {
  if (drop.closing) throw new LinkdropError("DropClosing", { drop_id: dropIdText(drop.id) });
}

/** The list of a funder's drop ids. No account id holds a colon. */
export function funderDropList(funder: string): ByteString {
  return `${PREFIX.funderDropList}${funder}:`;
}
