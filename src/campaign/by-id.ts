// What can still be done with a drop whose campaign file is lost. The client's `listDrops` finds a funder's ids.
import { type Client, getBalance, getDrop, getDropStatus, refundDrop } from "../client";
import { sumHoldings } from "../client/drops/holdings";
import { CampaignError } from "./errors";
import { holdingsOfDrop } from "./holdings";
import { type RefundOptions, type RefundPlan, refundProgress, type RefundResult, sumRefunds } from "./refund";

function unknownDrop({ contractId }: Client, dropId: string): CampaignError {
  return new CampaignError("UnknownDrop", `${contractId} has no drop ${dropId}. It may have been refunded.`);
}

/** The chain lists only the live links and those with something to collect, and counts the others. */
export async function getStatusById(client: Client, { dropId }: { dropId: string }) {
  const { drop, links, counts } = await getDropStatus(client, { dropId });
  if (!drop) throw unknownDrop(client, dropId);
  const { next_key_id: issued, deleted_key_count: refunded } = drop;
  const live = drop.key_count - counts.claimed;
  return { funderId: drop.funder_id, counts: { issued, live, claimed: issued - live - refunded, refunded }, links };
}

export async function planRefundById(
  client: Client,
  { dropId }: { dropId: string },
): Promise<Pick<RefundPlan, "liveLinks" | "uncollectedLinks" | "holdings" | "isOnlyFinishing">> {
  const drop = await getDrop(client, { dropId });
  // A run that was killed just after closing the drop has left its NEAR in the balance.
  if (!drop && (await getBalance(client)).available === 0n) throw unknownDrop(client, dropId);
  const holdings = drop ? await holdingsOfDrop(client, drop) : sumHoldings([]);
  const status = drop && drop.key_count > 0 && drop.claim_count > 0 ? await getDropStatus(client, { dropId }) : null;
  const liveLinks = (drop?.key_count ?? 0) - (status?.counts.claimed ?? 0);
  const uncollectedLinks = status?.links.filter(({ undelivered }) => undelivered > 0).length ?? 0;
  return { liveLinks, uncollectedLinks, holdings, isOnlyFinishing: !drop };
}

export async function refundById(client: Client, options: RefundOptions & { dropId: string }): Promise<RefundResult> {
  const { dropId, writeOff } = options;
  const refund = await refundDrop(client, { dropId, writeOff, onProgress: refundProgress(options) });
  return sumRefunds(client, [refund]);
}
