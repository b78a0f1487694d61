// The gas that a live link burns is gone from the account, while its allowance is still a debt. Left alone, that would
// use up the spare NEAR that pays other people's gas refunds.
import { LEAST_BURN } from "../gas";
import { ALLOWANCES, ESCROW, move, SPARE } from "../ledger/ledger";
import type { Claim } from "../state/claims";
import type { Drop } from "../state/drops";
import type { Link } from "../state/links";
import { leastCostOfGas, mostKeyCanBurn } from "./link-costs";

/** What is certain leaves the debt. The link's bond covers the rest of the estimate, and is repaid like a gas refund. */
export function coverBurn(drop: Drop, link: Link, claim: Claim): void {
  const certain = LEAST_BURN.call + claim.gasBurnt;
  // Only if the protocol's fees have fallen.
  if (leastCostOfGas(certain) > mostKeyCanBurn(drop, link)) return;
  link.gasBurnt += certain;
  move(ALLOWANCES, SPARE, leastCostOfGas(certain));

  const uncovered = BigInt(claim.gasSpent) * drop.burnPrice - leastCostOfGas(certain);
  const left = drop.gasBond - link.spentBond;
  const covered = uncovered < left ? uncovered : left;
  link.spentBond += covered;
  move(ESCROW, SPARE, covered);
}
