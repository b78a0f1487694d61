import { parseNear } from "../../client";
import type { Campaign } from "../campaign";
import type { CampaignWarning } from "../warnings";

/** Warns if a link can make an account that holds tokens and no NEAR. `existing` are accounts that need no making. */
export function starterWarnings({ drops, links }: Campaign, existing = new Set<string>()): CampaignWarning[] {
  const givesOnlyTokens = drops.map(({ spec }) =>
    (spec.uses ?? [spec]).some(
      ({ near = "0 NEAR", fts = [], nfts = [], only = spec.only }) =>
        only !== "existing-account" && parseNear(near) === 0n && fts.length + nfts.length > 0,
    ),
  );
  const strands = links.some(
    ({ drop, extraNear, recipientId = "" }) => givesOnlyTokens[drop] && !extraNear && !existing.has(recipientId),
  );
  const message = "A new account would get tokens and no NEAR, so it could not pay the gas to move them.";
  return strands ? [{ code: "NoStarterNear", message }] : [];
}
