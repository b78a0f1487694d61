// Works out a new drop's records and their price, and writes nothing, so that a quote and a creation share it.
import { near } from "near-sdk-js";
import { GGAS, storageCost } from "../../shared/context";
import { limitExceeded } from "../../shared/errors";
import type { ByteString } from "../../shared/native";
import { requireNear } from "../amounts";
import { callNotAllowed, onlyHarmlessCalls, requireMayBeToken } from "../assets/call-policy";
import { LinkdropError } from "../errors";
import { plainLinkBytes } from "../lifecycle/link-costs";
import type { DropSpec } from "../parse/specs";
import { gasToSettle } from "../rules/claim-gas";
import { ACCOUNT_BYTES } from "../state/accounts";
import { isCall } from "../state/assets";
import { callTargetBytes, roleBytes } from "../state/contract-roles";
import { PAGE_BYTES } from "../state/drop-keys";
import {
  DROP,
  type Drop,
  dropDetails,
  dropIdText,
  drops,
  funderDropList,
  reservedIdBytes,
  reservedIds,
} from "../state/drops";
import { itemBytes, LONGEST_COUNT_KEY } from "../state/lists";
import { MOVABLE_BYTES, NFT_BYTES, nftTerms } from "../state/movables";
import { type Pool, pools as poolTable } from "../state/pools";
import { memberBytes, SALE_BYTES } from "../state/sales";
import { feesFor, requireMayFund, settings } from "../state/settings";
import { totals } from "../state/totals";
import { type Use, uses as useTable, usesInGroup } from "../state/uses";
import { LIMITS } from "../wire";
import { assignPools, budgetUses, recordTokenGas, type PlannedUse, planUse } from "./uses";

export interface DropPlan {
  spec: DropSpec;
  drop: Drop;
  uses: Use[];
  pools: Pool[];
  callTargets: string[];
  /** What the first members of a sale's lists take. They are paid for one by one, since they can be removed. */
  memberBytes: number;
  /** The number after the drop's id, if the id came from the counter. */
  nextDropId: number;
}

/** Room for the counters that are still zero when a record is measured, and for gas figures that are not yet set. */
const DROP_GROWTH_BYTES = 150;
const USE_GROWTH_BYTES = 16;
const POOL_GROWTH_BYTES = 44;
const LONGEST_PART_KEY = `${LONGEST_COUNT_KEY}\xff\x7f`;

const SINGLE_STEPS = 8;
const LONGEST_STRIDE = 997n;

function isTaken(id: ByteString, funder: string): boolean {
  return drops.table.has(id) || (reservedIds.get(id)?.funder ?? funder) !== funder;
}

function chooseId(chosen: ByteString | null, funder: string): [id: ByteString, nextDropId: number] {
  let counter = totals().nextDropId;
  if (chosen !== null) {
    if (isTaken(chosen, funder)) throw new LinkdropError("DropIdTaken", { drop_id: dropIdText(chosen) });
    // If the funder chose the counter's next id, moving past it now keeps a later search short.
    return [chosen, chosen === `${counter}` ? counter + 1 : counter];
  }
  // Anyone may take ids ahead of the counter. Steps that they cannot foresee stop them from making this search endless.
  for (let tries = 0; isTaken(`${counter}`, funder); tries++) {
    counter += tries < SINGLE_STEPS ? 1 : 1 + Number(near.blockTimestamp() % LONGEST_STRIDE);
  }
  return [`${counter}`, counter + 1];
}

function planUses(drop: Drop, pools: Pool[], spec: DropSpec): PlannedUse[] {
  const recordsTime = spec.groups.some(({ rules }) => typeof rules.throttleNs === "bigint");
  let firstUse = 1;
  const planned = spec.groups.map((group) => {
    assignPools(drop, pools, group.assets);
    if (pools.length > LIMITS.tokenContractsPerDrop) {
      throw limitExceeded("token contracts", LIMITS.tokenContractsPerDrop, pools.length);
    }
    const entry = planUse(drop, group, firstUse);
    entry.use.recordsTime = recordsTime;
    firstUse += group.uses;
    return entry;
  });
  for (const { use } of planned.slice().reverse()) {
    use.escrowAfter = drop.linkEscrow;
    drop.linkEscrow += use.escrow * BigInt(usesInGroup(use));
    requireNear(drop.linkEscrow, "the NEAR of one link");
    drop.reservesId ||= typeof use.creationFields?.[1] === "string";
  }
  drop.reservesId ||= planned.some(({ assets }) => assets.some(isCall));
  return planned;
}

/**
 * Gives the drop's call targets: the contracts that it calls with methods that could move tokens. It refuses the drop
 * if one of its tokens is a call target, whether of this drop or of another.
 */
function assignRoles(drop: Drop, planned: PlannedUse[]): string[] {
  const tokens = drop.pools.map(([, contract]) => contract);
  tokens.forEach(requireMayBeToken);
  const targets = new Set<string>();
  for (const { assets } of planned) {
    for (const call of assets) {
      if (!call.countsAsCaller || call.toClaimer) continue;
      if (tokens.includes(call.contract)) throw callNotAllowed(call, onlyHarmlessCalls("this drop"));
      targets.add(call.contract);
    }
  }
  drop.callTargets = targets.size;
  return [...targets];
}

function measureStorage({ spec, drop, uses, pools, callTargets }: DropPlan): void {
  let exact = drops.table.sizeOf(drop.id, drop) + itemBytes(1, drop.id.length);
  exact += itemBytes(funderDropList(drop.funder).length, drop.id.length);
  let headroom = DROP_GROWTH_BYTES + PAGE_BYTES + ACCOUNT_BYTES + uses.length * USE_GROWTH_BYTES;
  for (const use of uses) exact += useTable.sizeOf(LONGEST_PART_KEY, use);
  for (const pool of pools) exact += poolTable.sizeOf(LONGEST_PART_KEY, pool);
  for (const [, contract] of drop.pools) headroom += POOL_GROWTH_BYTES + roleBytes(contract);
  for (const contract of callTargets) headroom += callTargetBytes(contract);
  if (spec.details !== null) exact += dropDetails.sizeOf(LONGEST_COUNT_KEY, spec.details);
  if (spec.nftTerms) exact += nftTerms.sizeOf(LONGEST_COUNT_KEY, spec.nftTerms);
  if (spec.sale !== null) headroom += SALE_BYTES;
  if (drop.reservesId) headroom += reservedIdBytes(drop);
  drop.storageBytes = exact + headroom;
  // Storage keys were priced at their longest, so part of their price is headroom too.
  drop.headroomBytes = headroom + (3 + uses.length + pools.length + Number(drop.hasNftKeys)) * LONGEST_PART_KEY.length;
}

export function planDrop(spec: DropSpec, funder: string): DropPlan {
  requireMayFund(funder);
  const [id, nextDropId] = chooseId(spec.id, funder);
  const drop: Drop = Object.assign({ ...DROP }, spec.options);
  drop.id = id;
  drop.funder = funder;
  drop.pools = [];
  drop.groupCount = spec.groups.length;
  drop.totalUses = spec.groups.reduce((sum, group) => sum + group.uses, 0);
  drop.hasSale = spec.sale !== null;
  drop.hasDetails = spec.details !== null;
  if (spec.nftTerms) drop.hasNftKeys = true;
  if (drop.hasNftKeys || drop.movesPerKey > 0) drop.movableBytes = MOVABLE_BYTES + (drop.hasNftKeys ? NFT_BYTES : 0);
  drop.burnPrice = settings().burnPrice * GGAS;

  const pools: Pool[] = [];
  const planned = planUses(drop, pools, spec);
  const uses = planned.map(({ use }) => use);
  const first = uses[0];
  if (first?.isLazy) drop.lazyNear = first.near;
  if (first && uses.every((use) => use.onlyMethod === first.onlyMethod)) drop.onlyMethod = first.onlyMethod;
  drop.takesExtraNear = drop.totalUses === 1 && first?.sendsNear === true && !first.isLazy;
  drop.linkBytes = plainLinkBytes(drop);

  const members = spec.sale === null ? [] : [...spec.sale.allowlist, ...spec.sale.blocklist];
  const callTargets = assignRoles(drop, planned);
  const plan = { spec, drop, uses, pools, callTargets, memberBytes: memberBytes(members), nextDropId };
  measureStorage(plan);
  for (const use of uses) use.settleGas = gasToSettle(drop, use);
  // A pool's headroom holds its token's gas. It is set after measuring, so that naming it now or later costs the same.
  if (spec.tokenGas) recordTokenGas(drop, pools, spec.tokenGas);
  budgetUses(drop, planned, pools, spec.gas);
  return plan;
}

/** The drop's own price, without its links. */
export function dropCost({ drop, memberBytes }: DropPlan): bigint {
  return storageCost(drop.storageBytes + memberBytes) + feesFor(drop.funder).dropFee;
}
