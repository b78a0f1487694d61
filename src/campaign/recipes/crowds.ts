// A poster and a kiosk: gifts that are all alike, in one drop, whose links derive from one seed.
import { type CrowdKind, formatCrowdCode, kioskUrl, LIMITS, MAX_CROWD_LINKS, newCrowdSeed } from "../../client";
import type { Campaign } from "../campaign";
import { CampaignError } from "../errors";
import { refuseRowsWith } from "../recipients/audience";
import { refuseTemplate } from "../target";
import type { CampaignWarning } from "../warnings";
import { type GiftOptions, giftRecipe } from "./gifts";
import type { Draft, DraftContext, Recipe } from "./recipe";

/** Each person gets one link with one use, and no password. */
export type KioskOptions = Omit<GiftOptions, "drop" | "uses" | "password">;
export type PosterOptions = Omit<KioskOptions, "movesPerLink">;

export const POSTER_WARNING: CampaignWarning = {
  code: "PosterFarmable",
  message:
    "A poster's code can be farmed: one person with a photograph of it and a script can claim every link, from anywhere. " +
    "Put in only what you can afford to lose that way.",
};

function refuseOptions(kind: CrowdKind, options: GiftOptions, names: (keyof GiftOptions)[]): void {
  const option = names.find((name) => options[name] !== undefined);
  if (option) throw new CampaignError("BadArgument", `is not for a ${kind}.`, { reason: "BadValue", option });
}

function crowdRecipe(kind: CrowdKind, options: GiftOptions, complete: (draft: Draft) => Draft): Recipe {
  refuseOptions(kind, options, ["drop", "uses", "password"]);
  const gifts = giftRecipe(options);
  async function draft(context: DraftContext): Promise<Draft> {
    const { audience, target } = context;
    if (audience.recipients.length > MAX_CROWD_LINKS) {
      throw new CampaignError("TooManyLinks", `A ${kind} has at most ${MAX_CROWD_LINKS} links.`);
    }
    refuseTemplate(kind, target);
    refuseRowsWith(audience, ["amount", "token", "nft", "account"], `a ${kind} gives anyone the same`);
    return complete({ ...(await gifts.draft(context)), seed: newCrowdSeed() });
  }
  return { kind, needsPage: true, request: gifts.request, draft };
}

/** One printed code, from which each phone picks a link. Its plan always has the warning `PosterFarmable`. */
export function posterRecipe(options: PosterOptions): Recipe {
  refuseOptions("poster", options, ["movesPerLink"]);
  return crowdRecipe("poster", options, ({ links, warnings = [], ...draft }) => ({
    ...draft,
    links: links?.map((link, index) => ({ ...link, metadata: `${index + 1}` })),
    warnings: [...warnings, POSTER_WARNING],
  }));
}

/** A screen that shows one link after another. Taking a link is a move, on top of those that `movesPerLink` gives. */
export function kioskRecipe(options: KioskOptions): Recipe {
  const { movesPerLink = 0 } = options;
  if (movesPerLink >= LIMITS.movesPerKey) {
    throw new CampaignError("BadArgument", `must be below ${LIMITS.movesPerKey}, because the kiosk takes one move.`, {
      reason: "BadValue",
      option: "movesPerLink",
    });
  }
  const recipe = crowdRecipe("kiosk", { ...options, movesPerLink: movesPerLink + 1 }, (draft) => draft);
  // The kiosk's own move is not asked for, and a request for nothing finishes any kiosk.
  return { ...recipe, request: giftRecipe(options).request };
}

/** What a poster's QR code holds. Undefined for any other campaign, and until it is created. */
export function posterUrlOf({ kind, created, seed, contractId, target }: Campaign): string | undefined {
  return kind === "poster" && created && seed ? formatCrowdCode(kind, { ...target, contractId, seed }) : undefined;
}

/** The address to open on a kiosk's screen, which is as secret as all its links. Undefined in the same cases. */
export function kioskUrlOf({
  kind,
  created,
  seed,
  contractId,
  target: { page, redirectUrl },
}: Campaign): string | undefined {
  return kind === "kiosk" && created && seed && page ? kioskUrl({ page, contractId, seed, redirectUrl }) : undefined;
}
