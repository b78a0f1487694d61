// Gifts: links that give NEAR, tokens and NFTs, or whatever a described drop holds.
import {
  type Client,
  createDrop,
  type DropSpec,
  formatNear,
  isLinkdropError,
  listNfts,
  viewContract,
} from "../../client";
import { signerOf } from "../../client/client";
import { linksByDrop } from "../campaign";
import { CampaignError } from "../errors";
import { refuseRowsWith } from "../recipients/audience";
import { raiseRequiredGas } from "../target";
import { type AssetOptions, eachAmount } from "./amounts";
import { groupLinks } from "./groups";
import { type TimeOptions, timeRules } from "./moments";
import { metadataWithNote, type NoteOptions } from "./note";
import type { Draft, DraftContext, FundDrop, Recipe } from "./recipe";

type ByToken = { contractId: string; value: string }[];

export interface GiftOptions extends AssetOptions, TimeOptions, NoteOptions {
  /** The price of registering an account, such as "0.00125 NEAR", for a token that does not say. */
  registrationCost?: ByToken;
  /** What a token burns in one call, such as "60 TGas". It is measured unless it is given. */
  tokenGas?: ByToken;
  /** For links that give no other NEAR: what a new account gets, so that it can move its tokens. */
  starterNear?: string;
  /** Describes anything else. It takes the place of the assets and of the three options above. */
  drop?: DropSpec;
  only?: "existing-account" | "new-account";
  /** Funds only the gas that a claim needs, which is too little for Meteor. */
  lean?: boolean;
  password?: string;
  /** How often each link's holder may move it to a new key, as when handing it on. */
  movesPerLink?: number;
}

export function giftRecipe(options: GiftOptions): Recipe {
  const { near, ft, nft, uses, opens, expires, only, lean, registrationCost, tokenGas, drop, password } = options;
  const { starterNear, sender, message, picture, movesPerLink } = options;
  const metadata = metadataWithNote(options, drop?.metadata);
  if (drop && (near ?? ft ?? nft ?? uses ?? registrationCost ?? tokenGas ?? starterNear) !== undefined) {
    throw new CampaignError(
      "BadArgument",
      "A described drop says all that the links give, so no asset can be added to it.",
      { option: "drop" },
    );
  }
  const request = { near, ft, nft, uses, opens, expires, only, lean, registrationCost, tokenGas, file: drop, password };
  return {
    kind: "create",
    request: { ...request, starterNear, sender, message, picture, movesPerLink },
    async draft(context) {
      if (!drop) return { ...(await draftAssets(options, metadata, context)), password };
      refuseRowsWith(context.audience, ["amount", "token", "nft"], "with a described drop every link gives the same", {
        reason: "AmountBesideDrop",
      });
      const rules = { ...timeRules(options, context.now), ...(only && { only }), ...(lean && { claimGas: "lean" }) };
      return {
        drops: [{ spec: { ...drop, ...rules, ...(movesPerLink !== undefined && { movesPerLink }), metadata } }],
        password,
      };
    },
  };
}

export const fundGifts: FundDrop = async (client, parameters, { campaign, warnings }) => {
  const { required_gas } = await createDrop(client, parameters);
  warnings.push(...raiseRequiredGas(campaign, BigInt(required_gas)));
};

async function takesExtraAmounts(client: Client): Promise<boolean> {
  return (await viewContract(client, "get_settings", {})).features?.includes("extra_ft_amounts") === true;
}

/** Looks up an option's value for a token, having checked that the option names only the links' own tokens. */
function byToken(option: string, given: ByToken = [], tokens: { contractId: string }[] = []) {
  const stray = given.find(({ contractId }) => !tokens.some((token) => token.contractId === contractId))?.contractId;
  if (stray !== undefined) {
    throw new CampaignError("BadArgument", `The links do not give ${stray}.`, {
      reason: "TokenNotGiven",
      option,
      contractId: stray,
    });
  }
  return (contractId: string) => given.find((entry) => entry.contractId === contractId)?.value;
}

function starterOf({ starterNear, only }: GiftOptions, amounts: { near?: bigint }[]) {
  if (starterNear === undefined) return undefined;
  const refuse = (problem: string) =>
    new CampaignError("BadArgument", problem, { reason: "BadValue", option: "starterNear" });
  if (only === "existing-account") throw refuse("is for new accounts, which these links cannot make.");
  if (amounts.every(({ near }) => near)) throw refuse("is for links that give no other NEAR, and these all give some.");
  return { near: starterNear, nearOnlyForNewAccounts: true };
}

async function draftAssets(
  options: GiftOptions,
  metadata: string | undefined,
  { client, audience, now }: DraftContext,
): Promise<Draft> {
  const { amounts, nftStock } = await eachAmount(client, audience, options, signerOf(client).accountId);
  const fts = amounts.flatMap((link) => link.fts.map(({ token }) => token));
  const costOf = byToken("registrationCost", options.registrationCost, fts);
  const gasOf = byToken("tokenGas", options.tokenGas, [
    ...fts,
    ...nftStock,
    ...amounts.flatMap(({ nft }) => nft ?? []),
  ]);
  const times = options.uses ?? 1;
  const common = {
    times: options.uses,
    only: options.only,
    claimGas: options.lean ? "lean" : undefined,
    movesPerLink: options.movesPerLink,
    metadata,
    ...timeRules(options, now),
  };

  const starter = starterOf(options, amounts);
  const canDiffer = { near: times === 1, fts: fts.length > 0 && (await takesExtraAmounts(client)) };
  const { groups, links } = groupLinks(amounts, canDiffer, starter !== undefined);
  const drops = groups.map(({ near, hasNear, fts, nft }): Draft["drops"][number] => {
    const given = fts.map(({ token: { contractId }, written }) => ({
      contractId,
      amount: written,
      registrationCost: costOf(contractId),
      gas: gasOf(contractId),
    }));
    const nfts = [...nftStock, ...(nft ? [nft] : [])].map(({ contractId }) => ({ contractId, gas: gasOf(contractId) }));
    return {
      ...(nft && { nftTokenIds: { [nft.contractId]: [nft.tokenId] } }),
      spec: {
        ...(hasNear ? { near: formatNear(near) } : starter),
        fts: given.length > 0 ? given : undefined,
        nfts: nfts.length > 0 ? nfts : undefined,
        ...common,
      },
    };
  });
  const draft = { drops, links, rows: { options, amounts } };
  for (const nft of nftStock) {
    const ids = await chooseNfts(client, nft, times * amounts.length);
    for (const { drop, links } of linksByDrop(draft)) {
      drop.nftTokenIds = { ...drop.nftTokenIds, [nft.contractId]: ids.splice(0, times * links.length) };
    }
  }
  return draft;
}

async function chooseNfts(client: Client, nft: { contractId: string; tokenIds?: string[] }, needed: number) {
  const { contractId, tokenIds } = nft;
  if (tokenIds) {
    const distinct = new Set(tokenIds);
    if (distinct.size === needed) return [...distinct];
    const message = `The links need ${needed} different NFTs, and the list names ${distinct.size}.`;
    throw new CampaignError("BadAmount", message, { reason: "WrongNftCount", contractId });
  }
  const accountId = signerOf(client).accountId;
  const owned = await listNfts(client, { contractId, accountId, limit: needed }).catch((error: unknown) => {
    if (!isLinkdropError(error, "MethodNotFound")) throw error;
    throw new CampaignError("NotAToken", `${contractId} does not list NFTs.`, { reason: "NftsNotListed", contractId });
  });
  if (owned.length === needed) return owned;
  const message = `${accountId} has ${owned.length} of the NFTs of ${contractId} and needs ${needed}. Nothing was spent.`;
  throw new CampaignError("NotEnoughFunds", message, { contractId });
}
