// Works out what each link gives, from the options and its row.
import { type Client, getFtMetadata, isLinkdropError, parseNear, parseTokenAmount } from "../../client";
import { mapLimited, VIEWS_AT_ONCE } from "../../client/batches";
import type { NftId } from "../../client/tokens";
import { CampaignError, type CampaignFacts, messageOf, type RowProblem } from "../errors";
import type { Audience, Recipient } from "../recipients/audience";
import { headingKey } from "../recipients/headings";
import { problemsError, quoted } from "../recipients/problems";
import { isContractName } from "../recipients/shapes";
import { nftProblems } from "./row-nfts";

export interface AssetOptions {
  /** An amount with its unit, such as "0.5 NEAR". A row's own amount takes its place. */
  near?: string;
  /** Each amount is in whole tokens, such as "10". Without one, each row gives its own. */
  ft?: { contractId: string; amount?: string }[];
  /** Each use gives one NFT of each contract: the row's, one of those named, or else of the first that the funder owns. */
  nft?: { contractId: string; tokenIds?: string[] }[];
  /** How many times each link gives all of its assets. */
  uses?: number;
}

const MOST_ROW_TOKENS = 100;

interface Token {
  contractId: string;
  symbol: string;
  decimals: number;
  amount?: string;
}

export interface FtAmount {
  token: Token;
  written: string;
  units: bigint;
}

/** What one link gives, apart from NFTs that come from a common stock. */
export interface Amounts {
  row: number;
  near?: bigint;
  fts: FtAmount[];
  nft?: NftId;
  /** The asset that the row's own amount is of. */
  own?: Token | "near";
}

export interface RowAmounts {
  options: AssetOptions;
  /** In the order of the links. */
  amounts: Amounts[];
}

interface Assets {
  options: AssetOptions;
  /** Those that the options name. Only their symbols mean anything, since any contract can take any symbol. */
  named: Token[];
  /** The contracts that rows name. Null is one that is no fungible token. */
  ofRows: Map<string, Token | null>;
  amountHeading?: string;
  nftHeading?: string;
  /** The options name an NFT contract that no row chooses from, so every link gets one of its NFTs. */
  hasNftStock: boolean;
}

async function readToken(client: Client, ft: { contractId: string; amount?: string }): Promise<Token | null> {
  const metadata = await getFtMetadata(client, ft);
  return metadata && { ...ft, symbol: metadata.symbol, decimals: metadata.decimals };
}

async function readNamedToken(client: Client, ft: { contractId: string; amount?: string }): Promise<Token> {
  const token = await readToken(client, ft);
  if (token) return token;
  throw new CampaignError("NotAToken", `${ft.contractId} is not a fungible token: it has no ft_metadata.`, {
    reason: "BadValue",
    option: "ft",
    contractId: ft.contractId,
  });
}

async function readRowTokens(client: Client, { recipients }: Audience, named: Token[]): Promise<Assets["ofRows"]> {
  const tokens = new Map<string, Token | null>(named.map((token) => [token.contractId, token]));
  const ids = [...new Set(recipients.map(({ token = "" }) => token))].filter(
    (id) => isContractName(id) && !tokens.has(id),
  );
  if (ids.length > MOST_ROW_TOKENS) {
    const message = `The rows name ${ids.length} different tokens, and the limit is ${MOST_ROW_TOKENS}.`;
    throw new CampaignError("TooManyAmounts", message, { option: "tokenColumn" });
  }
  await mapLimited(ids, VIEWS_AT_ONCE, async (contractId) =>
    tokens.set(contractId, await readToken(client, { contractId })),
  );
  return tokens;
}

/** `eachAmount` adds the row's number to these. */
const badAmount = (problem: string, facts?: CampaignFacts) => new CampaignError("BadAmount", problem, facts);
const isSymbolOf = (unit: string, { symbol }: Token) => symbol.toLowerCase() === unit.toLowerCase();
const unitsOf = ({ named }: Assets) => ["NEAR", ...named.map(({ symbol }) => symbol)].join(" or ");

function assetBySymbol(unit: string, assets: Assets): Token | "near" {
  if (unit.toLowerCase() === "near") return "near";
  const [token, twin] = assets.named.filter((one) => isSymbolOf(unit, one) || one.contractId === unit);
  if (token && !twin) return token;
  if (twin) throw badAmount(`two of the tokens are called ${twin.symbol}. Name the contract in a "token" column.`);
  const column = assets.amountHeading;
  if (column !== undefined && headingKey(column).split(" ").includes(unit)) {
    const problem = `it is unclear whether the column ${quoted(column)} is what the links should give in ${unitsOf(assets)}.`;
    throw badAmount(problem, { reason: "UnitInHeading", column });
  }
  throw badAmount(`the amount is in ${quoted(unit)}, but the links give ${unitsOf(assets)}.`, {
    reason: "UnitNotGiven",
    column,
  });
}

/** A row's amount is of the token or the unit that it names, or else of the one asset that it can mean. */
function assetOf({ token, amount }: Recipient, assets: Assets): Token | "near" | undefined {
  const { options, named, ofRows } = assets;
  const contract = token === undefined ? undefined : ofRows.get(token);
  if (contract === null) throw badAmount(`${token} is not a fungible token: it has no ft_metadata.`);
  if (contract && amount?.unit && !isSymbolOf(amount.unit, contract)) {
    throw badAmount(`the amount is in ${quoted(amount.unit)}, but the symbol of ${token} is ${contract.symbol}.`);
  }
  const unit = token ?? amount?.unit;
  if (unit !== undefined) return contract ?? assetBySymbol(unit, assets);
  if (!amount) return undefined;
  const open = named.filter((one) => one.amount === undefined);
  if (named.length === 0) return "near";
  if (open[0] && open.length === 1) return open[0];
  if (named[0] && named.length === 1 && options.near === undefined) return named[0];
  throw badAmount(`the amount could be in ${unitsOf(assets)}. Put the unit in the heading, as in "Amount (NEAR)".`);
}

/** The row's NFT, and the rest of the row. In a column of tokens, a contract that is no fungible token is the NFT's. */
function splitNft(recipient: Recipient, { options, ofRows, nftHeading }: Assets): [Amounts["nft"], Recipient] {
  const { nft, token = "", amount } = recipient;
  if (!nft) return [undefined, recipient];
  if ((options.uses ?? 1) > 1) throw badAmount("it names one NFT, which a link cannot give several times.");
  const isTokenNft = nft.contractId === undefined && ofRows.get(token) === null;
  if (isTokenNft && amount && amount.value !== "1") throw badAmount("an NFT's amount must be 1, or be left empty.");
  const [only, second] = options.nft ?? [];
  const contractId = isTokenNft ? token : (nft.contractId ?? (second ? undefined : only?.contractId));
  if (contractId === undefined)
    throw badAmount("it names an NFT, but not its contract.", { reason: "NftContractMissing", column: nftHeading });
  if (!isContractName(contractId) && !options.nft?.some((one) => one.contractId === contractId)) {
    throw badAmount(`${quoted(contractId)} is not the name of an NFT contract.`);
  }
  return [
    { contractId, tokenId: nft.tokenId },
    isTokenNft ? { ...recipient, token: undefined, amount: undefined } : recipient,
  ];
}

const missingAmount = ({ symbol, contractId }: Token) =>
  badAmount(`there is no amount of ${symbol}.`, { reason: "TokenAmountMissing", contractId });

function unitsIn(written: string, token: Token): bigint {
  let problem = `the amount of ${token.symbol} is zero.`;
  try {
    const units = parseTokenAmount(written, token);
    if (units > 0n) return units;
  } catch (error) {
    problem = messageOf(error);
  }
  throw badAmount(problem, { contractId: token.contractId });
}

function amountsOf(whole: Recipient, assets: Assets): Amounts {
  const { options, named, hasNftStock } = assets;
  const [nft, recipient] = splitNft(whole, assets);
  const { row, amount } = recipient;
  const asset = assetOf(recipient, assets);
  const near = asset === "near" && amount ? `${amount.value} NEAR` : options.near;
  // A token that is named with no amount is for the rows that do not name another asset.
  const hasChosen = (nft ?? recipient.token ?? amount?.unit) !== undefined;
  const given = named.filter((token) => token === asset || token.amount !== undefined || !hasChosen);
  if (typeof asset === "object" && !given.includes(asset)) given.push(asset);
  const fts = given.map((token) => {
    const value = (asset === token ? amount?.value : undefined) ?? token.amount;
    if (value === undefined) throw missingAmount(token);
    const written = `${value} ${token.symbol}`;
    return { token, written, units: unitsIn(written, token) };
  });
  const yocto = near === undefined ? undefined : parseNear(near);
  if (yocto || fts.length > 0 || nft || hasNftStock) return { row, near: yocto, fts, nft, own: amount && asset };
  throw badAmount("the link would give nothing.", { reason: "GivesNothing" });
}

/** Throws once, with the problems of every row. */
export async function eachAmount(client: Client, audience: Audience, options: AssetOptions, funderId: string) {
  const { file, recipients, source } = audience;
  const named = await Promise.all((options.ft ?? []).map((ft) => readNamedToken(client, ft)));
  const ofRows = await readRowTokens(client, audience, named);
  const chosenFrom = new Set(
    recipients.flatMap(({ nft, token = "" }) =>
      nft ? (nft.contractId ?? (ofRows.get(token) === null ? token : options.nft?.[0]?.contractId)) : [],
    ),
  );
  const nftStock = (options.nft ?? []).filter(({ contractId }) => !chosenFrom.has(contractId));
  const [amountHeading, nftHeading] = ["amount", "nft"].map(
    (wanted) => source?.uses.find(({ role }) => role === wanted)?.heading,
  );
  const assets = { options, named, ofRows, amountHeading, nftHeading, hasNftStock: nftStock.length > 0 };

  const problems: RowProblem[] = [];
  const amounts = recipients.flatMap((recipient) => {
    try {
      return amountsOf(recipient, assets);
    } catch (error) {
      if (!isLinkdropError(error)) throw error;
      const facts = error instanceof CampaignError ? error.facts : undefined;
      if (file === undefined) throw badAmount(error.message.charAt(0).toUpperCase() + error.message.slice(1), facts);
      problems.push({ row: recipient.row, code: "BadAmount", message: error.message, facts });
      return [];
    }
  });
  const allProblems = problems.concat(await nftProblems(client, amounts, funderId));
  if (allProblems.length > 0) throw problemsError(file ?? "", allProblems);

  const idle = named.find((token) => !amounts.some(({ fts }) => fts.some((ft) => ft.token === token)));
  if (idle) throw badAmount(`No row gives ${idle.symbol}.`, missingAmount(idle).facts);
  if (options.nft?.some((nft) => nft.tokenIds && !nftStock.includes(nft))) {
    throw new CampaignError("BadArgument", "lists NFTs, but the rows name their own.", {
      reason: "BadValue",
      option: "nft",
    });
  }
  return { amounts, nftStock };
}
