import { LIMITS, type ChangeMethods } from "../../contracts/linkdrop/wire/index";
import { TGAS } from "../amounts";
import { getBalance, withdrawalRefusal } from "../balance";
import { chunks } from "../batches";
import { signerOf, type Client } from "../client";
import { contractPlan, eventData, gasFor } from "../contract";
import { LinkdropError } from "../errors";
import { normalizePublicKey } from "../keys";
import type { Outcome } from "../near/outcome";
import { backOff } from "../near/rpc";
import { nullIfForgotten } from "../near/send";
import { resumeTransaction, transact, type Journal } from "../near/transact";
import type { Progress } from "./create";
import { stockOf } from "./holdings";
import { getDrop, getKeyInfos } from "./read";
import type { Stock } from "./stock";

/** Few enough for the event to name them all, whatever the length of the keys and of the drop's id. */
const LINKS_PER_DELETION = 75;

/** What the linkdrop contract keeps of a withdrawal's gas for itself. */
const CONTRACTS_GAS = { perCall: 20n * TGAS, perNft: 3n * TGAS };

export interface RefundParameters {
  dropId: string;
  /** Takes back only these links. The drop and its other links stay, and so do its tokens unless `surplus` is given. */
  publicKeys?: readonly string[];
  /** With `publicKeys`, also withdraws the tokens beyond `keep`, and no more than `most` of them. */
  surplus?: { keep: Stock; most?: Stock };
  /** Leaves the NEAR in the funder's balance in the contract. */
  keepBalance?: boolean;
  /** A refund is safe to repeat without one. With one, the result also covers what earlier runs did. */
  journal?: Journal;
  onProgress?: (progress: Progress<"links" | "nfts">) => void;
}

export interface Refund {
  /** The links that were taken back. */
  publicKeys: string[];
  /** Sent to the funder's wallet: all of their balance in the contract, not only this drop's part. */
  near: bigint;
  fts: { contractId: string; amount: bigint }[];
  nfts: { contractId: string; tokenIds: string[] }[];
  /** Links that were ever added, and uses that were claimed. Null if the drop was already closed. */
  finalCounts: { links: number; claims: number } | null;
}

/** Sends a refund's transactions as numbered steps, and adds up what their events say. */
class RefundRun {
  readonly refund: Refund = { publicKeys: [], near: 0n, fts: [], nfts: [], finalCounts: null };
  #steps = 0;

  constructor(
    readonly client: Client,
    readonly parameters: RefundParameters,
  ) {}

  get #step() {
    return `refund ${this.parameters.dropId} ${this.#steps}`;
  }

  async replayJournal(): Promise<void> {
    for (let saved; (saved = await this.parameters.journal?.get(this.#step)); this.#steps++) {
      const outcome = await resumeTransaction(this.client, saved).catch(nullIfForgotten);
      if (outcome) this.#record(outcome);
    }
  }

  async call<Method extends keyof ChangeMethods>(
    method: Method,
    args: ChangeMethods[Method]["args"],
  ): Promise<Outcome> {
    const outcome = await transact(this.client, {
      plan: contractPlan(this.client, method, args, { gas: gasFor("withdrawal") }),
      journal: this.parameters.journal,
      step: this.#step,
      refusalOf: withdrawalRefusal,
    });
    this.#steps++;
    this.#record(outcome);
    return outcome;
  }

  #record(outcome: Outcome): void {
    const { client, refund } = this;
    for (const { public_key } of eventData(client, outcome, "delete_key").flat()) refund.publicKeys.push(public_key);
    for (const { amount, success } of eventData(client, outcome, "balance_withdrawn")) {
      if (success) refund.near += BigInt(amount);
    }
    for (const { contract_id: contractId, amount, token_ids, success } of eventData(
      client,
      outcome,
      "stock_withdrawn",
    )) {
      if (!success || contractId === null) continue;
      const earlier = refund.nfts.find((nft) => nft.contractId === contractId);
      if (!token_ids) refund.fts.push({ contractId, amount: BigInt(amount) });
      else if (earlier) earlier.tokenIds.push(...token_ids);
      else refund.nfts.push({ contractId, tokenIds: token_ids });
    }
  }
}

async function deleteListed(run: RefundRun, publicKeys: readonly string[]): Promise<void> {
  const { dropId, onProgress } = run.parameters;
  let done = 0;
  for (const batch of chunks([...new Set(publicKeys.map(normalizePublicKey))], LINKS_PER_DELETION)) {
    const infos = await getKeyInfos(run.client, batch);
    const live = batch.filter((_, index) => infos[index]);
    if (live.length > 0) await run.call("delete_keys", { drop_id: dropId, public_keys: live, keep_empty_drop: true });
    onProgress?.({ stage: "links", done: (done += batch.length), total: publicKeys.length });
  }
}

/** How many NFTs of one collection to withdraw at a time. They share the call's gas, and one that lacks it fails them all. */
class NftBatches {
  #most: number = LIMITS.tokensPerWithdrawal;

  /** Without a limit, the contract chooses. */
  constructor(public limit?: number) {}

  /** One NFT goes alone, to show what a transfer burns. False if that is what has failed. */
  shrink(stock: number): boolean {
    const tried = Math.min(this.limit ?? this.#most, stock);
    this.#most = Math.ceil(tried / 2);
    this.limit = 1;
    return tried > 1;
  }

  learnFrom({ gasBurnt }: Outcome): void {
    if (this.limit === undefined) return;
    const each = ((gasBurnt / BigInt(this.limit)) * 6n) / 5n + CONTRACTS_GAS.perNft;
    const fitting = Number((gasFor("withdrawal") - CONTRACTS_GAS.perCall) / each);
    this.limit = Math.max(1, Math.min(fitting, this.#most));
  }
}

function failureOf(error: unknown): LinkdropError {
  if (error instanceof LinkdropError && error.code === "WithdrawalFailed") return error;
  throw error;
}

/** The amounts are fixed once, because a claim that fails meanwhile puts tokens back that its link still needs. */
async function withdrawSurplus(run: RefundRun): Promise<LinkdropError | null> {
  const { dropId, surplus } = run.parameters;
  const drop = surplus && (await getDrop(run.client, { dropId }));
  if (!drop) return null;
  const stock = stockOf(drop);
  function surplusOf(kind: keyof Stock, id: string): bigint {
    const amountIn = (some: Stock) => BigInt(some[kind].get(id) ?? 0);
    const [beyond, most] = [amountIn(stock) - amountIn(surplus?.keep ?? stock), amountIn(surplus?.most ?? stock)];
    return beyond < most ? beyond : most;
  }
  const failures: LinkdropError[] = [];
  for (const id of stock.fts.keys()) {
    if (surplusOf("fts", id) <= 0n) continue;
    const args = { drop_id: dropId, ft_contract_id: id, tokens_to_withdraw: `${surplusOf("fts", id)}` };
    await run.call("withdraw_ft_balance", args).catch((error: unknown) => failures.push(failureOf(error)));
  }
  for (const id of stock.nfts.keys()) {
    const batches = new NftBatches(1);
    for (let left = Number(surplusOf("nfts", id)); left > 0;) {
      const limit = (batches.limit = Math.min(left, batches.limit ?? left));
      const args = { drop_id: dropId, nft_contract_id: id, limit };
      const result = await run.call("withdraw_nft_tokens", args).catch(failureOf);
      if (!(result instanceof LinkdropError)) {
        left -= limit;
        batches.learnFrom(result);
      } else if (!batches.shrink(left)) {
        failures.push(result);
        break;
      }
    }
  }
  return failures[0] ?? null;
}

/** Links go first, so that none is ever left without its tokens. One token that fails does not hold up the rest. */
async function closeDrop(run: RefundRun): Promise<LinkdropError | null> {
  const { client, refund } = run;
  const { dropId, onProgress } = run.parameters;
  const ofDrop = { drop_id: dropId };
  const stuck = new Map<string, LinkdropError>();
  const nftBatches = new Map<string, NftBatches>();

  let [lastState, idleRounds] = ["", 0];
  for (let drop; (drop = await getDrop(client, { dropId }));) {
    if (drop.funder_id !== signerOf(client).accountId) {
      const message = `Only ${drop.funder_id}, who funded drop ${dropId}, can refund it.`;
      throw new LinkdropError("Unauthorized", message, { drop_id: dropId, funder_id: drop.funder_id });
    }
    refund.finalCounts = { links: drop.next_key_id, claims: drop.claim_count };
    const ft = drop.ft_asset_data.find((pool) => pool.balance_avail !== "0" && !stuck.has(pool.contract_id));
    const nft = drop.nft_asset_data.find((pool) => pool.token_count > 0 && !stuck.has(pool.contract_id));

    // A claim in flight holds its link and the drop for a few blocks.
    const state = JSON.stringify([
      drop.key_count,
      ft,
      nft,
      nft && nftBatches.get(nft.contract_id)?.limit,
      drop.closing,
    ]);
    idleRounds = state === lastState ? idleRounds + 1 : 0;
    lastState = state;
    if (idleRounds >= client.retry.attempts) {
      return new LinkdropError("DropClosing", `Drop ${dropId} is not closed yet. Refund it again.`, ofDrop);
    }
    if (idleRounds > 0) await backOff(client, idleRounds);

    if (drop.key_count > 0) {
      await run.call("delete_keys", { ...ofDrop, limit: LINKS_PER_DELETION, keep_empty_drop: true });
      const left = Math.max(0, drop.key_count - LINKS_PER_DELETION);
      onProgress?.({ stage: "links", done: refund.publicKeys.length, total: refund.publicKeys.length + left });
    } else if (ft) {
      await run
        .call("withdraw_ft_balance", { ...ofDrop, ft_contract_id: ft.contract_id })
        .catch((error: unknown) => stuck.set(ft.contract_id, failureOf(error)));
    } else if (nft) {
      const batches = nftBatches.get(nft.contract_id) ?? new NftBatches();
      nftBatches.set(nft.contract_id, batches);
      const args = { ...ofDrop, nft_contract_id: nft.contract_id, limit: batches.limit };
      const returned = () => refund.nfts.find(({ contractId }) => contractId === nft.contract_id)?.tokenIds.length ?? 0;
      const total = returned() + nft.token_count;
      const result = await run.call("withdraw_nft_tokens", args).catch(failureOf);
      if (!(result instanceof LinkdropError)) batches.learnFrom(result);
      else if (!batches.shrink(nft.token_count)) stuck.set(nft.contract_id, result);
      onProgress?.({ stage: "nfts", done: returned(), total });
    } else if (stuck.size > 0) {
      return [...stuck.values()][0] ?? null;
    } else {
      await run.call("delete_keys", { ...ofDrop, keep_empty_drop: false });
    }
  }
  return null;
}

/**
 * Deletes a drop's links, and the drop, and returns its NEAR and tokens to the funder's wallet. It needs no secrets.
 * If a token will not move, everything else is still returned, and the error's facts hold that `refund`.
 */
export async function refundDrop(client: Client, parameters: RefundParameters): Promise<Refund> {
  const run = new RefundRun(client, parameters);
  await run.replayJournal();
  if (parameters.publicKeys) await deleteListed(run, parameters.publicKeys);
  const failure = await (parameters.publicKeys ? withdrawSurplus(run) : closeDrop(run));
  if (!parameters.keepBalance && (await getBalance(client)).available > 0n) await run.call("withdraw_from_balance", {});
  if (!failure) return run.refund;
  throw new LinkdropError(failure.code, failure.message, { ...failure.facts, refund: run.refund }, { cause: failure });
}
