// Works out what each link gives from the options and its row, and sorts the links into as few drops as can hold them.
import { type Client, formatNear, formatTokenAmount, getFtMetadata, parseNear, parseTokenAmount } from "../../client";
import { CampaignError, type CampaignFacts, messageOf, rowError } from "../errors";
import type { Audience, Recipient } from "../recipients/audience";

export interface AssetOptions {
  /** An amount with its unit, such as "0.5 NEAR". A row's own amount takes its place. */
  near?: string;
  /** Each amount is in whole tokens, such as "10". Without one, each row gives its own. */
  ft?: { contractId: string; amount?: string }[];
  /** Each use gives one NFT of each contract: one of those named, or else of the first that the funder owns. */
  nft?: { contractId: string; tokenIds?: string[] }[];
}

/** Links whose amounts one drop cannot hold need a drop each, and each drop takes several transactions. */
const MAX_DROPS = 1000;

interface Token {
  contractId: string;
  symbol: string;
  decimals: number;
  amount?: string;
}

export async function readToken(client: Client, ft: { contractId: string; amount?: string }): Promise<Token> {
  const metadata = await getFtMetadata(client, ft);
  if (metadata) return { ...ft, symbol: metadata.symbol, decimals: metadata.decimals };
  throw new CampaignError("NotAToken", `${ft.contractId} is not a fungible token: it has no ft_metadata.`, {
    reason: "BadValue",
    option: "ft",
    contractId: ft.contractId,
  });
}

interface FtAmount {
  token: Token;
  written: string;
  units: bigint;
}

/** One link's amounts: its NEAR, and one for each token. */
interface Amounts {
  near?: bigint;
  fts: FtAmount[];
}

/** `eachAmount` adds the row's number to these. */
const badAmount = (problem: string, facts?: CampaignFacts) => new CampaignError("BadAmount", problem, facts);

/** A row's amount is in its own unit, or else in the one asset that it can mean. */
function assetOf(unit: string | undefined, options: AssetOptions, tokens: Token[]): Token | "near" {
  const units = ["NEAR", ...tokens.map(({ symbol }) => symbol)].join(" or ");
  if (unit?.toLowerCase() === "near") return "near";
  if (unit !== undefined) {
    const named = tokens.filter(({ symbol }) => symbol.toLowerCase() === unit.toLowerCase());
    if (named[0] && named.length === 1) return named[0];
    throw badAmount(`the amount is in "${unit}", but the links give ${units}.`, { reason: "UnitNotGiven" });
  }
  const open = tokens.filter(({ amount }) => amount === undefined);
  if (tokens.length === 0) return "near";
  if (open[0] && open.length === 1) return open[0];
  if (tokens[0] && tokens.length === 1 && options.near === undefined) return tokens[0];
  throw badAmount(`the amount could be in ${units}. Put the unit in the heading, as in "Amount (NEAR)".`);
}

function amountsOf({ amount }: Recipient, options: AssetOptions, tokens: Token[]): Amounts {
  const asset = amount && assetOf(amount.unit, options, tokens);
  const near = asset === "near" ? `${amount?.value} NEAR` : options.near;
  const fts = tokens.map((token) => {
    const value = asset === token ? amount?.value : token.amount;
    if (value === undefined) {
      throw badAmount(`there is no amount of ${token.symbol}.`, {
        reason: "TokenAmountMissing",
        contractId: token.contractId,
      });
    }
    const written = `${value} ${token.symbol}`;
    const units = parseTokenAmount(written, token);
    if (units > 0n) return { token, written, units };
    throw badAmount(`the amount of ${token.symbol} is zero.`);
  });
  const yocto = near === undefined ? undefined : parseNear(near);
  if (yocto || fts.length > 0 || options.nft) return { near: yocto, fts };
  throw badAmount("the link would give nothing.", { reason: "GivesNothing" });
}

export function eachAmount({ file, recipients }: Audience, options: AssetOptions, tokens: Token[]): Amounts[] {
  return recipients.map((recipient) => {
    try {
      return amountsOf(recipient, options, tokens);
    } catch (error) {
      const problem = messageOf(error);
      const facts = error instanceof CampaignError ? error.facts : {};
      if (file !== undefined) throw rowError(file, recipient.row, problem, facts);
      throw badAmount(problem.charAt(0).toUpperCase() + problem.slice(1), facts);
    }
  });
}

/** A drop holds the least of its links' amounts, and each link the rest of its own. */
interface Group {
  index: number;
  near: bigint;
  hasNear: boolean;
  fts: FtAmount[];
}

/** Links of one drop can differ in their NEAR if they have one use, and in their tokens if the contract allows it. */
export function groupLinks(amounts: Amounts[], canDiffer: { near: boolean; fts: boolean }, hasStarter: boolean) {
  const groups = new Map<string, Group>();
  const placed = amounts.map(({ near = 0n, fts }) => {
    const key = `${hasStarter && near === 0n} ${canDiffer.near || near} ${canDiffer.fts || fts.map(({ written }) => written).join()}`;
    const group = groups.get(key) ?? { index: groups.size, near, hasNear: false, fts };
    groups.set(key, group);
    if (near < group.near) group.near = near;
    group.hasNear ||= near > 0n;
    group.fts = group.fts.map((least, index) => (fts[index] && fts[index].units < least.units ? fts[index] : least));
    return { group, near, fts };
  });
  if (groups.size > MAX_DROPS) {
    const message = `The rows have ${groups.size} different amounts that need a drop each, and the limit is ${MAX_DROPS}.`;
    throw new CampaignError("TooManyAmounts", `${message} Round them, or split the file.`);
  }
  const links = placed.map(({ group, near, fts }) => {
    const extraFts = fts.flatMap(({ token, units }, index) => {
      const extra = units - (group.fts[index]?.units ?? 0n);
      return extra > 0n ? [{ contractId: token.contractId, amount: formatTokenAmount(extra, token) }] : [];
    });
    const extraNear = near > group.near ? formatNear(near - group.near) : undefined;
    return { drop: group.index, extraNear, extraFts: extraFts.length > 0 ? extraFts : undefined };
  });
  return { groups: [...groups.values()], links };
}
