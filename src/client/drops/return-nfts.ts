// Withdraws one collection's NFTs from a drop, and gets past those that are slow or will not move.
import { LIMITS } from "../../contracts/linkdrop/wire/index";
import { TGAS } from "../amounts";
import { withdrawalRefusal } from "../balance";
import { eventData, gasFor, viewContract } from "../contract";
import type { LinkdropError } from "../errors";
import type { Outcome } from "../near/outcome";
import type { RefundRun } from "./refund-run";

/** What the linkdrop contract keeps of a withdrawal's gas for itself. */
const CONTRACTS_GAS = { perCall: 20n * TGAS, perNft: 3n * TGAS };

/** After so many in a row have failed alone, the collection is taken for dead. Before a write-off, each one is tried. */
const MOST_LONE_FAILURES = 5;

/** How many to withdraw at a time. They share the call's gas. */
class Batches {
  #most: number = LIMITS.tokensPerWithdrawal;

  /** Without a limit, the contract chooses. */
  constructor(public limit?: number) {}

  /** One NFT goes alone, to show what a transfer burns. */
  shrink(tried: number): void {
    this.#most = Math.ceil(tried / 2);
    this.limit = 1;
  }

  learnFrom({ gasBurnt }: Outcome, sent: number): void {
    if (this.limit === undefined) return;
    const each = ((gasBurnt / BigInt(sent)) * 6n) / 5n + CONTRACTS_GAS.perNft;
    const fitting = Number((gasFor("withdrawal") - CONTRACTS_GAS.perCall) / each);
    this.limit = Math.max(1, Math.min(fitting, this.#most));
  }
}

const lackedGas = ({ receipts }: Outcome) => receipts.some(({ failure }) => /gas/i.test(failure?.message ?? ""));

/** The ids of the topmost NFTs that are not known to be stuck. */
async function nextIds(run: RefundRun, contractId: string, stuck: Set<string>, count: number): Promise<string[]> {
  const pool = { drop_id: run.parameters.dropId, contract_id: contractId };
  const stock = await viewContract(run.client, "get_nft_supply_for_drop", pool);
  const limit = Math.min(stock, stuck.size + count, LIMITS.tokenSearchDepth);
  const ids = await viewContract(run.client, "get_nft_token_ids_for_drop", {
    ...pool,
    from_index: stock - limit,
    limit,
  });
  return ids.filter((id) => !stuck.has(id)).slice(-count);
}

/** Tries `count` of them, which is the whole stock if `isAll`. Gives the failure of one that stays, or null. */
export async function returnNfts(
  run: RefundRun,
  { contractId, count, isAll }: { contractId: string; count: number; isAll: boolean },
): Promise<LinkdropError | null> {
  const { dropId, writeOff, onProgress } = run.parameters;
  const mostLoneFailures = writeOff ? Infinity : MOST_LONE_FAILURES;
  const batches = new Batches(isAll ? undefined : 1);
  const stuck = new Set<string>();
  let failure: LinkdropError | null = null;
  for (let [done, loneFailures] = [0, 0]; done + stuck.size < count && loneFailures < mostLoneFailures;) {
    const limit = batches.limit && Math.min(batches.limit, count - done - stuck.size);
    const token_ids = stuck.size > 0 ? await nextIds(run, contractId, stuck, limit ?? 1) : undefined;
    if (token_ids?.length === 0) break;
    const args = { drop_id: dropId, nft_contract_id: contractId, ...(token_ids ? { token_ids } : { limit }) };
    const outcome = await run.call("withdraw_nft_tokens", args);
    const events = eventData(run.client, outcome, "stock_withdrawn");
    const idsOf = (success: boolean) => events.flatMap((event) => (event.success === success && event.token_ids) || []);
    const [arrived, failed] = [idsOf(true), idsOf(false)];
    const sent = arrived.length + failed.length;
    if (sent === 0) return withdrawalRefusal(outcome) ?? failure;
    done += arrived.length;
    if (arrived.length > 0) loneFailures = 0;
    if (isAll) onProgress?.({ stage: "nfts", done, total: count });

    if (failed.length === 0) {
      batches.learnFrom(outcome, sent);
      continue;
    }
    // On the first release, one NFT that fails takes its whole batch with it.
    const areStuck = !lackedGas(outcome) && (await run.canWriteOff());
    if (sent > 1 && !areStuck) {
      batches.shrink(sent);
      continue;
    }
    if (areStuck) batches.limit = batches.limit === 1 ? LIMITS.tokensPerWithdrawal : sent;
    else [batches.limit, loneFailures] = [1, loneFailures + 1];
    for (const id of failed) stuck.add(id);
    failure ??= withdrawalRefusal(outcome);
  }
  return failure;
}
