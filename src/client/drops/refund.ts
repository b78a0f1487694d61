import { LIMITS, type DropInfo } from "../../contracts/linkdrop/wire/index";
import { getBalance, withdrawalRefusal } from "../balance";
import { chunks, mapInSlices } from "../batches";
import { signerOf, type Client } from "../client";
import { eventData } from "../contract";
import { isLinkdropError, LinkdropError } from "../errors";
import { normalizePublicKey } from "../keys";
import { backOff } from "../near/rpc";
import { keptOf, stockOf, sumHoldings } from "./holdings";
import { getDropSummary, getKeyInfos } from "./read";
import { RefundRun, type Refund, type RefundParameters } from "./refund-run";
import { returnNfts } from "./return-nfts";
import type { Stock } from "./stock";

/** Few enough for the event to name them all, whatever the length of the keys and of the drop's id. */
const LINKS_PER_DELETION = 75;

/** A call leaves out the links that have more undelivered entries than its gas can clear, having cleared some. */
async function deleteListed(run: RefundRun, publicKeys: readonly string[]): Promise<void> {
  const { dropId, onProgress } = run.parameters;
  let done = 0;
  const distinct = new Set(await mapInSlices(publicKeys, normalizePublicKey));
  for (const batch of chunks([...distinct], LINKS_PER_DELETION)) {
    for (let [left, workBefore] = [batch, Infinity]; left.length > 0;) {
      const infos = await getKeyInfos(run.client, left);
      const live = left.filter((_, index) => infos[index]);
      if (live.length === 0) break;
      const work = infos.reduce((sum, info) => sum + (info?.undelivered ?? 0), live.length);
      if (work >= workBefore) throw new LinkdropError("LinkBusy", "These links are being claimed. Refund them again.");
      const outcome = await run.call("delete_keys", { drop_id: dropId, public_keys: live, keep_empty_drop: true });
      const deleted = eventData(run.client, outcome, "delete_key").flat();
      [left, workBefore] = [live.filter((key) => !deleted.some(({ public_key }) => public_key === key)), work];
    }
    onProgress?.({ stage: "links", done: (done += batch.length), total: publicKeys.length });
  }
}

/** The amounts are fixed once, because a claim that fails meanwhile puts tokens back that its link still needs. */
async function withdrawSurplus(run: RefundRun): Promise<LinkdropError | null> {
  const { dropId, surplus } = run.parameters;
  const drop = surplus && (await getDropSummary(run.client, { dropId }));
  if (!drop) return null;
  const [stock, kept] = [stockOf(drop), keptOf(drop)];
  function surplusOf(kind: keyof Stock, id: string): bigint {
    const amountIn = (some: Stock) => BigInt(some[kind].get(id) ?? 0);
    const beyond = amountIn(stock) - amountIn(kept) - amountIn(surplus?.keep ?? stock);
    const most = amountIn(surplus?.most ?? stock);
    return beyond < most ? beyond : most;
  }
  const failures: (LinkdropError | null)[] = [];
  for (const id of stock.fts.keys()) {
    if (surplusOf("fts", id) <= 0n) continue;
    const args = { drop_id: dropId, ft_contract_id: id, tokens_to_withdraw: `${surplusOf("fts", id)}` };
    failures.push(withdrawalRefusal(await run.call("withdraw_ft_balance", args)));
  }
  for (const contractId of stock.nfts.keys()) {
    failures.push(await returnNfts(run, { contractId, count: Number(surplusOf("nfts", contractId)), isAll: false }));
  }
  return failures.find(Boolean) ?? null;
}

/** For a drop that holds nothing but tokens that will not move. Gives null once they are written off. */
async function writeOffOrExplain(run: RefundRun, drop: DropInfo, failure: LinkdropError) {
  const { dropId, writeOff = false } = run.parameters;
  const { fts, nfts } = sumHoldings([{ near: 0n, ...stockOf(drop) }]);
  const canWriteOff = await run.canWriteOff();
  if (!canWriteOff || !(typeof writeOff === "function" ? await writeOff({ fts, nfts }) : writeOff)) {
    const contractIds = [...fts.keys(), ...nfts.keys()];
    const upgrade = canWriteOff ? "" : ` once the owner of ${run.client.contractId} has upgraded it`;
    const wayOut = `Drop ${dropId} stays open for the tokens of ${contractIds.join(" and ")}: refund it again when they can move, or write them off${upgrade}.`;
    return new LinkdropError(failure.code, `${failure.message} ${wayOut}`, {
      ...failure.facts,
      contractIds,
      canWriteOff,
    });
  }
  const ofDrop = { drop_id: dropId, write_off: true };
  for (const id of fts.keys()) await run.call("withdraw_ft_balance", { ...ofDrop, ft_contract_id: id });
  for (const [id, count] of nfts) {
    for (let left = count; left > 0; left -= LIMITS.tokensPerWithdrawal) {
      await run.call("withdraw_nft_tokens", { ...ofDrop, nft_contract_id: id, limit: LIMITS.tokensPerWithdrawal });
    }
  }
  return null;
}

/** Links go first, so that none is ever left without its tokens. One token that fails does not hold up the rest. */
async function closeDrop(run: RefundRun): Promise<LinkdropError | null> {
  const { client, refund } = run;
  const { dropId, onProgress } = run.parameters;
  const ofDrop = { drop_id: dropId };
  const stuck = new Map<string, LinkdropError>();

  let [lastState, idleRounds] = ["", 0];
  for (let drop; (drop = await getDropSummary(client, { dropId }));) {
    if (drop.funder_id !== signerOf(client).accountId) {
      const message = `Only ${drop.funder_id}, who funded drop ${dropId}, can refund it.`;
      throw new LinkdropError("Unauthorized", message, { drop_id: dropId, funder_id: drop.funder_id });
    }
    refund.finalCounts = { links: drop.next_key_id, claims: drop.claim_count };
    const ft = drop.ft_asset_data.find((pool) => pool.balance_avail !== "0" && !stuck.has(`ft ${pool.contract_id}`));
    const nft = drop.nft_asset_data.find((pool) => pool.token_count > 0 && !stuck.has(`nft ${pool.contract_id}`));

    // A claim in flight holds its link and the drop for a few blocks.
    const state = JSON.stringify([drop.key_count, ft, nft, drop.closing]);
    idleRounds = state === lastState ? idleRounds + 1 : 0;
    lastState = state;
    if (idleRounds >= client.retry.attempts) {
      return new LinkdropError("DropClosing", `Drop ${dropId} is not closed yet. Refund it again.`, ofDrop);
    }
    if (idleRounds > 0) await backOff(client, idleRounds);

    try {
      const [firstStuck] = stuck.values();
      if (drop.key_count > 0) {
        const before = refund.publicKeys.length;
        await run.call("delete_keys", { ...ofDrop, limit: LINKS_PER_DELETION, keep_empty_drop: true });
        onProgress?.({ stage: "links", done: refund.publicKeys.length, total: before + drop.key_count });
      } else if (ft) {
        const outcome = await run.call("withdraw_ft_balance", { ...ofDrop, ft_contract_id: ft.contract_id });
        const failure = withdrawalRefusal(outcome);
        if (failure) stuck.set(`ft ${ft.contract_id}`, failure);
      } else if (nft) {
        const failure = await returnNfts(run, { contractId: nft.contract_id, count: nft.token_count, isAll: true });
        if (failure) stuck.set(`nft ${nft.contract_id}`, failure);
      } else if (firstStuck) {
        const failure = await writeOffOrExplain(run, drop, firstStuck);
        if (failure) return failure;
        stuck.clear();
      } else {
        await run.call("delete_keys", { ...ofDrop, keep_empty_drop: false });
      }
    } catch (error) {
      // A stopped run's last transaction may land after this one has looked. The next look sees what it did.
      if (!isLinkdropError(error, "NotEnoughStock", "UnknownDrop")) throw error;
    }
  }
  return null;
}

/**
 * Deletes a drop's links, and the drop, and returns its NEAR and tokens to the funder's wallet, including what claimers
 * have not collected. It needs no secrets. If a token will not move, everything else is still returned, and the error's
 * facts hold that `refund`.
 */
export async function refundDrop(client: Client, parameters: RefundParameters): Promise<Refund> {
  const run = new RefundRun(client, parameters);
  await run.replayJournal();
  if (parameters.publicKeys) await deleteListed(run, parameters.publicKeys);
  let failure = await (parameters.publicKeys ? withdrawSurplus(run) : closeDrop(run));
  if (!parameters.keepBalance && (await getBalance(client)).available > 0n) {
    failure = withdrawalRefusal(await run.call("withdraw_from_balance", {})) ?? failure;
  }
  if (!failure) return run.refund;
  throw new LinkdropError(failure.code, failure.message, { ...failure.facts, refund: run.refund }, { cause: failure });
}
