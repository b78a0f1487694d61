// Works out new links' records and their price, and writes nothing.
import { storageCost } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import { ED25519_KEY_BYTES, type Key } from "../../shared/keys";
import { packRecord } from "../../shared/native";
import { unauthorized } from "../errors";
import { allowanceForNewLink, headroomBond, linkRoomBytes, longKeyBytes, PRICE_BYTES } from "../lifecycle/link-costs";
import { prepaidMove } from "../lifecycle/movable-links";
import type { LinkExtras, LinksSpec } from "../parse/specs";
import { ACCOUNT_BYTES } from "../state/accounts";
import type { Drop } from "../state/drops";
import { labels, LINK, passwords } from "../state/links";
import { LONGEST_COUNT_KEY } from "../state/lists";
import { findPoolIndex } from "../state/pools";
import { feesFor } from "../state/settings";

/** The price of a batch of links. */
export interface LinksPlan {
  spec: LinksSpec;
  count: number;
  /** Empty if the funder pays. */
  buyer: string;
  /** These three are for each link. */
  allowance: bigint;
  moves: bigint;
  price: bigint;
  /** These are for all the links together. */
  extraNear: bigint;
  bytes: number;
  fees: bigint;
  total: bigint;
}

const LONGEST_LINK_ID = LONGEST_COUNT_KEY + LONGEST_COUNT_KEY;
/** A record of nothing but defaults holds its version and an empty bitmap. */
const PLAIN_RECORD_BYTES = 2;

/** A bought link also holds the buyer's name and the price, and pays for the buyer's account record. */
export function buyerBytes(buyer: string): number {
  return buyer === "" ? 0 : buyer.length + 1 + PRICE_BYTES + ACCOUNT_BYTES;
}

/** What a link adds to each use's amount, by pool. */
export function extraFtsByPool(drop: Drop, { extraFts }: LinkExtras): bigint[] {
  if (extraFts.length === 0) return [];
  const amounts = drop.pools.map(() => 0n);
  for (const [contract, amount] of extraFts) amounts[findPoolIndex(drop, "ft", contract)] = amount;
  return amounts;
}

/** A buyer may not choose how much of the funder's stock to take. A v2 drop's stock comes only in whole uses. */
function checkExtraFts(drop: Drop, extras: LinkExtras, buyer: string): void {
  if (extraFtsByPool(drop, extras).length === 0) return;
  if (buyer !== "") throw unauthorized(buyer, drop.funder);
  if (drop.hasV2Stock) throw invalidArgument("extra_ft_amounts", "nothing, in a v2 drop", extras.extraFts);
}

function extraFtsBytes(extraFts: bigint[]): number {
  return extraFts.length === 0 ? 0 : packRecord({ ...LINK, extraFts }, LINK).length - PLAIN_RECORD_BYTES;
}

export function extrasBytes(drop: Drop, extras: LinkExtras): number {
  return (
    extraFtsBytes(extraFtsByPool(drop, extras)) +
    (extras.passwords === null ? 0 : passwords.sizeOf(LONGEST_LINK_ID, extras.passwords)) +
    (extras.label === null ? 0 : labels.sizeOf(LONGEST_LINK_ID, extras.label)) +
    (extras.recipient === "" ? 0 : extras.recipient.length + 1)
  );
}

function longKeysBytes(keys: Key[]): number {
  if (keys.join("").length === keys.length * ED25519_KEY_BYTES) return 0;
  return keys.reduce((sum, key) => sum + longKeyBytes(key), 0);
}

/** `unlisted` counts plain links beyond those in the spec, for a quote. */
export function planLinks(drop: Drop, spec: LinksSpec, payer: string, price: bigint, unlisted = 0): LinksPlan {
  const count = spec.keys.length + unlisted;
  const buyer = payer === drop.funder ? "" : payer;
  let bytes = count * (drop.linkBytes + linkRoomBytes(drop) + buyerBytes(buyer)) + longKeysBytes(spec.keys);
  let extraNear = 0n;
  for (const extras of spec.extras) {
    checkExtraFts(drop, extras, buyer);
    bytes += extrasBytes(drop, extras);
    extraNear += extras.extraNear;
  }
  if (extraNear > 0n && !drop.takesExtraNear) {
    throw invalidArgument("extra_yoctonear", "nothing, unless the drop has one use and it gives NEAR", `${extraNear}`);
  }
  const allowance = allowanceForNewLink(drop);
  const fees = feesFor(payer).keyFee * BigInt(count);
  const moves = drop.movesPerKey === 0 ? 0n : BigInt(drop.movesPerKey) * prepaidMove(allowance);
  const each = drop.linkEscrow + drop.gasBond + headroomBond(drop) + allowance + moves + price;
  const total = each * BigInt(count) + extraNear + storageCost(bytes) + fees;
  return { spec, count, buyer, allowance, moves, price, extraNear, bytes, fees, total };
}
