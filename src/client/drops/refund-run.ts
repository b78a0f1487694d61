// Sends a refund's transactions as numbered steps, and adds up what their events say.
import type { ChangeMethods } from "../../contracts/linkdrop/wire/index";
import type { Client } from "../client";
import { contractPlan, eventData, gasFor, viewContract } from "../contract";
import type { Outcome } from "../near/outcome";
import { nullIfForgotten } from "../near/send";
import { resumeTransaction, transact, type Journal } from "../near/transact";
import type { Progress } from "./create";
import { hasFeature } from "./funding";
import type { Stock } from "./stock";

export interface RefundParameters {
  dropId: string;
  /** Takes back only these links. The drop and its other links stay, and so do its tokens unless `surplus` is given. */
  publicKeys?: readonly string[];
  /** With `publicKeys`, also withdraws the tokens beyond `keep` and what claimers can collect, and no more than `most`. */
  surplus?: { keep: Stock; most?: Stock };
  /** Leaves the NEAR in the funder's balance in the contract. */
  keepBalance?: boolean;
  /** Gives up, for good, the tokens that fail to move, so that the drop can close. A function is asked first. */
  writeOff?: boolean | ((stuck: Stock) => boolean | Promise<boolean>);
  /** A refund is safe to repeat without one. With one, the result also covers what earlier runs did. */
  journal?: Journal;
  onProgress?: (progress: Progress<"links" | "nfts">) => void;
}

export interface RefundedTokens {
  fts: { contractId: string; amount: bigint }[];
  nfts: { contractId: string; tokenIds: string[] }[];
}

export interface Refund extends RefundedTokens {
  /** The links that were taken back. */
  publicKeys: string[];
  /** Sent to the funder's wallet: all of their balance in the contract, not only this drop's part. */
  near: bigint;
  /** Absent if nothing was. */
  writtenOff?: RefundedTokens;
  /** Links that were ever added, and uses that were claimed. Null if the drop was already closed. */
  finalCounts: { links: number; claims: number } | null;
}

function addTokens(
  { fts, nfts }: RefundedTokens,
  { contract_id: contractId, amount, token_ids }: { contract_id: string | null; amount: string; token_ids?: string[] },
): void {
  if (contractId === null) return;
  const earlier = nfts.find((nft) => nft.contractId === contractId);
  if (!token_ids) fts.push({ contractId, amount: BigInt(amount) });
  else if (earlier) earlier.tokenIds.push(...token_ids);
  else nfts.push({ contractId, tokenIds: token_ids });
}

export class RefundRun {
  readonly refund: Refund = { publicKeys: [], near: 0n, fts: [], nfts: [], finalCounts: null };
  #steps = 0;
  #canWriteOff?: boolean;

  constructor(
    readonly client: Client,
    readonly parameters: RefundParameters,
  ) {}

  get #step() {
    return `refund ${this.parameters.dropId} ${this.#steps}`;
  }

  /** A contract that can also sends each NFT by itself. It is asked only once a token has failed. */
  async canWriteOff(): Promise<boolean> {
    return (this.#canWriteOff ??= hasFeature(await viewContract(this.client, "get_settings", {}), "write_off"));
  }

  async replayJournal(): Promise<void> {
    for (let saved; (saved = await this.parameters.journal?.get(this.#step)); this.#steps++) {
      const outcome = await resumeTransaction(this.client, saved).catch(nullIfForgotten);
      if (outcome) this.#record(outcome);
    }
  }

  /** A withdrawal that answers false is a step too, since part of it may have arrived. */
  async call<Method extends keyof ChangeMethods>(
    method: Method,
    args: ChangeMethods[Method]["args"],
  ): Promise<Outcome> {
    const outcome = await transact(this.client, {
      plan: contractPlan(this.client, method, args, { gas: gasFor("withdrawal") }),
      journal: this.parameters.journal,
      step: this.#step,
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
    for (const event of eventData(client, outcome, "stock_withdrawn")) if (event.success) addTokens(refund, event);
    for (const event of eventData(client, outcome, "stock_written_off")) {
      addTokens((refund.writtenOff ??= { fts: [], nfts: [] }), event);
    }
  }
}
