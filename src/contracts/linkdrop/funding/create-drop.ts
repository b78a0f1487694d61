import type { NearPromise } from "near-sdk-js";
import { countKey } from "../../shared/table";
import { emitKeypom } from "../events";
import { requireGas } from "../gas";
import { requireBalance } from "../ledger/balances";
import { balanceOf, FEES, IN_FLIGHT, move, payForStorage } from "../ledger/ledger";
import { PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { requireUnused } from "../lifecycle/add-keys";
import { addPaidMembers } from "../lifecycle/sale-members";
import type { LinksSpec } from "../parse/specs";
import { dropCost, type DropPlan } from "../plans/drop";
import { planLinks } from "../plans/links";
import { accountOf, countDrops } from "../state/accounts";
import { addCallTargets, changeRole } from "../state/contract-roles";
import { dropDetails, dropIdText, drops, funderDropList } from "../state/drops";
import { putItem } from "../state/lists";
import { nftTerms } from "../state/movables";
import { poolKey, pools } from "../state/pools";
import { sales } from "../state/sales";
import { feesFor } from "../state/settings";
import { changeCounters } from "../state/totals";
import { useKey, uses } from "../state/uses";
import { requestKeys } from "./confirm-links";

/** Takes its storage out of the balance, which the caller must check. */
export function writeDrop(plan: DropPlan): void {
  const { spec, drop } = plan;
  const counters = changeCounters();
  drop.number = counters.nextDropNumber++;
  counters.nextDropId = plan.nextDropId;
  drops.add(drop.id, drop);
  drop.funderSlot = accountOf(drop.funder).dropCount;
  countDrops(drop.funder, 1);
  putItem(funderDropList(drop.funder), drop.funderSlot, drop.id);
  plan.uses.forEach((use, group) => uses.save(useKey(drop.number, group), use));
  plan.pools.forEach((pool, index) => pools.save(poolKey(drop.number, index), pool));
  for (const [, contract] of drop.pools) changeRole(contract, (role) => role.pools++);
  addCallTargets(drop, plan.callTargets);
  if (spec.details !== null) dropDetails.save(countKey(drop.number), spec.details);
  if (spec.nftTerms) nftTerms.save(countKey(drop.number), spec.nftTerms);
  payForStorage(balanceOf(drop.funder), drop.storageBytes, drop.headroomBytes);
  if (spec.sale !== null) {
    sales.save(countKey(drop.number), spec.sale.terms);
    addPaidMembers(drop, "allowlist", spec.sale.allowlist);
    addPaidMembers(drop, "blocklist", spec.sale.blocklist);
  }
  emitKeypom("drop_creation", { funder_id: drop.funder, drop_id: dropIdText(drop.id) });
}

/** Registering this contract with the drop's token. The funder pays for it, and the links wait for it. */
export interface Registration {
  cost: bigint;
  /** Sends the cost, which must be in flight by then. */
  send(): NearPromise;
}

/** `deposit` is already in the funder's balance. */
export function openDrop(
  plan: DropPlan,
  linksSpec: LinksSpec,
  deposit: bigint,
  registration: Registration | null = null,
): NearPromise | string | true {
  const { drop } = plan;
  const linksPlan = planLinks(drop, linksSpec, drop.funder, 0n);
  requireUnused(linksSpec.keys);
  const forLinks = linksPlan.total + (registration?.cost ?? 0n);
  const cost = dropCost(plan) + forLinks;
  requireBalance(drop.funder, cost, "InsufficientDeposit");
  writeDrop(plan);
  // The drop's fee is earned only once its links exist.
  const { dropFee } = feesFor(drop.funder);
  const waits = linksPlan.count > 0 || registration !== null;
  move(balanceOf(drop.funder), waits ? IN_FLIGHT : FEES, forLinks + dropFee);
  if (linksSpec.returnsExcess && deposit > cost) {
    requireGas(PAYOUT_GAS);
    returnExcess(drop.funder, deposit, cost);
  }
  if (waits) return requestKeys(drop, linksPlan, { dropFee, registration: registration?.send() ?? null });
  return linksSpec.answersTrue || dropIdText(drop.id);
}
