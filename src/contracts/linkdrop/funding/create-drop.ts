import type { NearPromise } from "near-sdk-js";
import { storageCost } from "../../shared/context";
import { countKey } from "../../shared/table";
import { emitKeypom } from "../events";
import { requireGas } from "../gas";
import { changeAccount, charge } from "../ledger/balances";
import { PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { stakeStorage } from "../ledger/spare";
import type { LinksSpec } from "../parse/specs";
import { dropDetails, dropIdText, drops, funderDropList } from "../state/drops";
import { changeLedger } from "../state/totals";
import { putItem } from "../state/lists";
import { poolKey, pools } from "../state/pools";
import { addMember, MEMBER_HEADROOM_BYTES, sales } from "../state/sales";
import { feesFor } from "../state/settings";
import { countPools } from "../state/token-contracts";
import { useKey, uses } from "../state/uses";
import { requestKeys, requireUnused } from "./add-links";
import type { DropPlan } from "../plans/drop";
import { planLinks } from "../plans/links";

/** The drop's own price, without its links. */
export function dropCost({ drop, memberBytes }: DropPlan): bigint {
  return storageCost(drop.storageBytes + memberBytes) + feesFor(drop.funder).dropFee;
}

function writeSale({ spec: { sale }, drop, memberBytes }: DropPlan): void {
  if (sale === null) return;
  sales.save(countKey(drop.number), sale.terms);
  for (const accountId of sale.allowlist) addMember(drop, "allowlist", accountId);
  for (const accountId of sale.blocklist) addMember(drop, "blocklist", accountId);
  stakeStorage(memberBytes, (sale.allowlist.length + sale.blocklist.length) * MEMBER_HEADROOM_BYTES);
}

function writeDrop(plan: DropPlan): void {
  const { spec, drop } = plan;
  const books = changeLedger();
  drop.number = books.nextDropNumber++;
  books.nextDropId = plan.nextDropId;
  drops.add(drop.id, drop);
  changeAccount(drop.funder, (account) => (drop.funderSlot = account.dropCount++));
  putItem(funderDropList(drop.funder), drop.funderSlot, drop.id);
  plan.uses.forEach((use, group) => uses.save(useKey(drop.number, group), use));
  plan.pools.forEach((pool, index) => pools.save(poolKey(drop.number, index), pool));
  for (const [, contract] of drop.pools) countPools(contract, 1, 0);
  if (spec.details !== null) dropDetails.save(countKey(drop.number), spec.details);
  stakeStorage(drop.storageBytes, drop.headroomBytes);
  writeSale(plan);
  emitKeypom("drop_creation", { funder_id: drop.funder, drop_id: dropIdText(drop.id) });
}

/** Something that the funder also pays for, and that must happen before the links go live. */
export interface Preparation {
  cost: bigint;
  start(): NearPromise;
}

/** `deposit` is already in the funder's balance. */
export function openDrop(
  plan: DropPlan,
  linksSpec: LinksSpec,
  deposit: bigint,
  preparation: Preparation | null = null,
): NearPromise | string | true {
  const { drop } = plan;
  const linksPlan = planLinks(drop, linksSpec, drop.funder, 0n);
  requireUnused(linksSpec.keys);
  const cost = dropCost(plan) + linksPlan.total + (preparation?.cost ?? 0n);
  charge(drop.funder, cost, "InsufficientDeposit");
  writeDrop(plan);
  if (linksSpec.returnsExcess && deposit > cost) {
    requireGas(PAYOUT_GAS);
    returnExcess(drop.funder, deposit, cost);
  }
  const { dropFee } = feesFor(drop.funder);
  if (linksPlan.count > 0 || preparation !== null) {
    return requestKeys(drop, linksPlan, { dropFee, beside: preparation?.start() ?? null });
  }
  changeLedger().fees += dropFee;
  return linksSpec.answersTrue || dropIdText(drop.id);
}
