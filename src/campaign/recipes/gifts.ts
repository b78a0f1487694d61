// From the flags, the drop file and the rows' amounts to the drops that a campaign needs.
import {
  type Client,
  type DropSpec,
  formatNear,
  formatTokenAmount,
  getFtMetadata,
  isLinkdropError,
  listNfts,
  parseNear,
  parseTokenAmount,
  viewContract,
} from "../../client";
import { linksByDrop } from "../campaign";
import { CommandError, EXIT, messageOf } from "../../cli/errors";
import { isObject } from "../../cli/json";
import { parseMoment } from "./moments";
import type { Recipient } from "../recipients/read";
import { rowError } from "../recipients/table";
import { readTextFile } from "../recipients/text";
import type { Audience } from "../../cli/audience";
import type { Draft } from "../../cli/run-campaign";

export interface GiftFlags {
  near?: string;
  ft?: { contractId: string; amount?: string }[];
  nft?: { contractId: string; tokenIds?: string[] }[];
  registrationCost?: { contractId: string; value: string }[];
  tokenGas?: { contractId: string; value: string }[];
  uses?: number;
  opens?: string;
  expires?: string;
  only?: "existing-account" | "new-account";
  lean?: boolean;
}

/** Links whose amounts one drop cannot hold need a drop each, and each drop takes several transactions. */
const MAX_DROPS = 1000;

export function readDropFile(path: string): DropSpec {
  const { text } = readTextFile(path);
  let spec: unknown;
  try {
    spec = JSON.parse(text, (key, value: unknown) => {
      if (typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
      throw new Error(`the number in "${key}" is too large to stay exact; put it, or the whole of "args", in quotes`);
    });
  } catch (error) {
    throw new CommandError("BadDropFile", `${path} cannot be read as JSON: ${messageOf(error)}.`);
  }
  // The client checks every field.
  if (isObject(spec)) return spec as DropSpec;
  throw new CommandError("BadDropFile", `${path} must hold one JSON object, such as {"near": "0.5 NEAR"}.`);
}

export function ruleSpec({ opens, expires }: Pick<GiftFlags, "opens" | "expires">, now: Date) {
  const opensAt = opens === undefined ? undefined : parseMoment("--opens", opens, "start", now);
  const expiresAt = expires === undefined ? undefined : parseMoment("--expires", expires, "end", now);
  if (opensAt && expiresAt && opensAt >= expiresAt) {
    throw new CommandError("BadTime", "--opens must come before --expires.");
  }
  return {
    ...(opensAt && { opensAt: opensAt.toISOString() }),
    ...(expiresAt && { expiresAt: expiresAt.toISOString() }),
  };
}

interface Token {
  contractId: string;
  symbol: string;
  decimals: number;
  amount?: string;
}

async function readToken(client: Client, flag: { contractId: string; amount?: string }): Promise<Token> {
  const metadata = await getFtMetadata(client, flag);
  if (metadata) return { ...flag, symbol: metadata.symbol, decimals: metadata.decimals };
  throw new CommandError("NotAToken", `--ft ${flag.contractId} is not a fungible token: it has no ft_metadata.`);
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

/** A row's amount is in its own unit, or else in the one asset that it can mean. */
function assetOf(unit: string | undefined, flags: GiftFlags, tokens: Token[]): Token | "near" {
  const units = ["NEAR", ...tokens.map(({ symbol }) => symbol)].join(" or ");
  if (unit?.toLowerCase() === "near") return "near";
  if (unit !== undefined) {
    const named = tokens.filter(({ symbol }) => symbol.toLowerCase() === unit.toLowerCase());
    if (named[0] && named.length === 1) return named[0];
    throw new Error(
      `the amount is in "${unit}", but the links give ${units}. Name a token with --ft, or rename the column.`,
    );
  }
  const open = tokens.filter(({ amount }) => amount === undefined);
  if (tokens.length === 0) return "near";
  if (open[0] && open.length === 1) return open[0];
  if (tokens[0] && tokens.length === 1 && flags.near === undefined) return tokens[0];
  throw new Error(`the amount could be in ${units}. Put the unit in the heading, as in "Amount (NEAR)".`);
}

function amountsOf({ amount }: Recipient, flags: GiftFlags, tokens: Token[]): Amounts {
  const asset = amount && assetOf(amount.unit, flags, tokens);
  const near = asset === "near" ? `${amount?.value} NEAR` : flags.near;
  const fts = tokens.map((token) => {
    const value = asset === token ? amount?.value : token.amount;
    if (value === undefined)
      throw new Error(`there is no amount of ${token.symbol}. Give --ft ${token.contractId}:10.`);
    const written = `${value} ${token.symbol}`;
    const units = parseTokenAmount(written, token);
    if (units > 0n) return { token, written, units };
    throw new Error(`the amount of ${token.symbol} is zero.`);
  });
  const yocto = near === undefined ? undefined : parseNear(near);
  if (yocto || fts.length > 0 || flags.nft) return { near: yocto, fts };
  throw new Error(
    "the link would give nothing. Use --near, --ft, --nft or --drop, or an amount column (--amount-column).",
  );
}

function eachAmount({ path, recipients }: Audience, flags: GiftFlags, tokens: Token[]): Amounts[] {
  return recipients.map((recipient) => {
    try {
      return amountsOf(recipient, flags, tokens);
    } catch (error) {
      const problem = messageOf(error);
      if (path !== undefined) throw rowError(path, recipient.row, problem);
      throw new CommandError("BadAmount", problem.charAt(0).toUpperCase() + problem.slice(1));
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
function groupLinks(amounts: Amounts[], canDiffer: { near: boolean; fts: boolean }) {
  const groups = new Map<string, Group>();
  const placed = amounts.map(({ near = 0n, fts }) => {
    const key = `${canDiffer.near || near} ${canDiffer.fts || fts.map(({ written }) => written).join()}`;
    const group = groups.get(key) ?? { index: groups.size, near, hasNear: false, fts };
    groups.set(key, group);
    if (near < group.near) group.near = near;
    group.hasNear ||= near > 0n;
    group.fts = group.fts.map((least, index) => (fts[index] && fts[index].units < least.units ? fts[index] : least));
    return { group, near, fts };
  });
  if (groups.size > MAX_DROPS) {
    const message = `The rows have ${groups.size} different amounts that need a drop each, and the limit is ${MAX_DROPS}.`;
    throw new CommandError("TooManyAmounts", `${message} Round them, or split the file.`);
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

async function takesExtraAmounts(client: Client): Promise<boolean> {
  return (await viewContract(client, "get_settings", {})).features?.includes("extra_ft_amounts") === true;
}

/** Looks up a flag's value for a token, having checked that the flag names only the links' own tokens. */
function byToken(flag: string, given: GiftFlags["tokenGas"] = [], tokens: { contractId: string }[] = []) {
  const stray = given.find(({ contractId }) => !tokens.some((token) => token.contractId === contractId));
  if (stray) throw new CommandError("BadArgument", `${flag} names ${stray.contractId}, which the links do not give.`);
  return (contractId: string) => given.find((entry) => entry.contractId === contractId)?.value;
}

export async function draftFromFlags(client: Client, flags: GiftFlags, audience: Audience, now: Date): Promise<Draft> {
  const costOf = byToken("--registration-cost", flags.registrationCost, flags.ft);
  const gasOf = byToken("--token-gas", flags.tokenGas, [...(flags.ft ?? []), ...(flags.nft ?? [])]);
  const tokens = await Promise.all((flags.ft ?? []).map((flag) => readToken(client, flag)));
  const amounts = eachAmount(audience, flags, tokens);
  const times = flags.uses ?? 1;
  const common = {
    nfts: flags.nft?.map(({ contractId }) => ({ contractId, gas: gasOf(contractId) })),
    times: flags.uses,
    only: flags.only,
    claimGas: flags.lean ? "lean" : undefined,
    ...ruleSpec(flags, now),
  };

  const canDiffer = { near: times === 1, fts: tokens.length > 0 && (await takesExtraAmounts(client)) };
  const { groups, links } = groupLinks(amounts, canDiffer);
  const drops = groups.map(({ near, hasNear, fts }): Draft["drops"][number] => {
    const given = fts.map(({ token: { contractId }, written }) => ({
      contractId,
      amount: written,
      registrationCost: costOf(contractId),
      gas: gasOf(contractId),
    }));
    return {
      spec: { near: hasNear ? formatNear(near) : undefined, fts: given.length > 0 ? given : undefined, ...common },
    };
  });
  const draft = { drops, links };
  for (const nft of flags.nft ?? []) {
    const ids = await chooseNfts(client, nft, times * amounts.length);
    for (const { drop, links } of linksByDrop(draft)) {
      drop.nftTokenIds = { ...drop.nftTokenIds, [nft.contractId]: ids.splice(0, times * links.length) };
    }
  }
  return draft;
}

async function chooseNfts(client: Client, flag: { contractId: string; tokenIds?: string[] }, needed: number) {
  const { contractId, tokenIds } = flag;
  if (tokenIds) {
    const distinct = new Set(tokenIds);
    if (distinct.size === needed) return [...distinct];
    throw new CommandError("BadAmount", `The links need ${needed} different NFTs, and --nft names ${distinct.size}.`);
  }
  const accountId = client.signer?.accountId ?? "";
  const owned = await listNfts(client, { contractId, accountId, limit: needed }).catch((error: unknown) => {
    if (!isLinkdropError(error, "MethodNotFound")) throw error;
    throw new CommandError("NotAToken", `${contractId} does not list NFTs. Name them: --nft ${contractId}:ID,ID`);
  });
  if (owned.length === needed) return owned;
  const message = `${accountId} has ${owned.length} of the NFTs of ${contractId} and needs ${needed}. Nothing was spent.`;
  throw new CommandError("NotEnoughFunds", message, EXIT.funds);
}

/** For links that are all alike: an amount that was silently left out would be a broken promise. */
export function refuseRowAmounts({ path = "", recipients }: Audience, reason: string): void {
  const priced = recipients.find(({ amount }) => amount);
  if (priced)
    throw rowError(path, priced.row, `it has an amount, but ${reason}. Rename the column to keep it as text.`);
}
