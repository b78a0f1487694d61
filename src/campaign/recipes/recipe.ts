// A kind of campaign has two halves. Its recipe drafts the drops from options, and its `FundDrop` pays for one of them
// from the campaign file alone, so that any front end can finish what another began.
import type { Client, CreateDropParameters } from "../../client";
import type { Campaign, CampaignDrop, CampaignLink } from "../campaign";
import type { Audience } from "../recipients/audience";
import type { TargetOptions } from "../target";
import type { CampaignWarning } from "../warnings";
import type { RowAmounts } from "./amounts";

export interface Recipe {
  kind: string;
  /** The options that decide what the links give, as plain JSON. Its hash is stored, so its keys keep their order. */
  request: object;
  /** Wallets cannot open these links. */
  needsPage?: boolean;
  /** Runs once, before anything is saved. */
  draft(context: DraftContext): Promise<Draft>;
}

export interface DraftContext {
  /** Its signer is the funder. */
  client: Client;
  network: string;
  audience: Audience;
  target: TargetOptions;
  /** The chain's time. */
  now: Date;
}

export interface Draft extends Pick<Campaign, "password" | "passwordUses" | "title" | "gift" | "seed" | "details"> {
  drops: Pick<CampaignDrop, "spec" | "nftTokenIds">[];
  /** What sets each recipient's link apart. By default, nothing does. */
  links?: Pick<CampaignLink, "drop" | "extraNear" | "extraFts" | "metadata">[];
  /** What each row gives, where rows can differ. */
  rows?: RowAmounts;
  /** What the funding spends beyond the drops, in yoctoNEAR. */
  setUpCost?: bigint;
  warnings?: CampaignWarning[];
}

export interface FundingContext {
  campaign: Campaign;
  /** The list to add any warnings to. */
  warnings: CampaignWarning[];
  /**
   * Loads `linkdrop-kit/trial.wasm`. Only a trial campaign whose code is not yet published calls it, with that code's
   * hash. If an earlier release began the campaign, its code is in `linkdrop-kit/released-trials/`.
   */
  trialCode?: (codeHash?: string) => Uint8Array | Promise<Uint8Array>;
}

/** It must be as safe to repeat as `createDrop` is. */
export type FundDrop = (client: Client, parameters: CreateDropParameters, context: FundingContext) => Promise<unknown>;
