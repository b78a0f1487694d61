// A mint needs the word of an approved linkdrop contract on three things: the drop, its funder and the receiver.
import { near, NearPromise } from "near-sdk-js";
import { type Args, asAccountId, asObject, asU64, isGiven } from "../shared/args";
import { caller, type Ggas, storageCost, thisAccount } from "../shared/context";
import { ContractError, type Facts, invalidArgument } from "../shared/errors";
import {
  type ByteString,
  hasNativeHelpers,
  isAccountId,
  jsonMembers,
  parseJson,
  promiseOutcome,
  stringifyJson,
} from "../shared/native";
import { withCall } from "../shared/promises";
import { excessOver, pay } from "./deposits";
import { DEAREST_TRANSFER, gasToPassOn, gasUsed } from "./gas";
import { logNftEvent, poapError } from "./notices";
import { loadSeries, saveSeries, seriesIdOf } from "./series";
import { minters } from "./state";
import { createToken, tokenIdOf } from "./tokens";
import { POAP_LIMITS, POAP_MINT_FIELDS, POAP_STORAGE_BYTES } from "./wire";

const TOKEN_COST = storageCost(POAP_STORAGE_BYTES.token);
const LEAST_FOR_LOOKUP: Ggas = 10_000;
/** Reading the longest answer, and then minting or scheduling the refusal. */
const FOR_SETTLING: Ggas = hasNativeHelpers ? 6_000 : 40_000;

/** All strings, so that it can travel to the callback. */
interface Order {
  minterId: string;
  mintId: string;
  receiverId: string;
  deposit: string;
}

export function beginMint(args: Args): string | NearPromise {
  if (!minters.has(caller())) throw poapError("NotAMinter", { caller: caller() });
  const injected = isGiven(args.keypom_args) ? asObject(args.keypom_args, "keypom_args") : {};
  for (const field of ["account_id_field", "drop_id_field"] as const) {
    const expected = POAP_MINT_FIELDS[field];
    if (injected[field] !== expected) throw poapError("FieldNotInjected", { field, expected });
  }
  const order: Order = {
    minterId: caller(),
    mintId: asDropId(args.mint_id),
    receiverId: asAccountId(args.receiver_id, "receiver_id"),
    deposit: `${near.attachedDeposit()}`,
  };

  // A `funder_id` that the linkdrop does not vouch for could have been typed by anyone.
  if (injected.funder_id_field === POAP_MINT_FIELDS.funder_id_field) {
    return mint(order, asAccountId(args.funder_id, "funder_id"));
  }
  const { series } = checkOrder(order);
  return series.ownerId === caller() ? mint(order, caller()) : askForFunder(order);
}

/** "007" and "7" are different drops, so only one spelling names a series. */
function asDropId(value: unknown): string {
  if (value === `${asU64(value, "mint_id")}`) return value;
  throw invalidArgument("mint_id", "a drop id of decimal digits, in quotes and without leading zeros", value);
}

/** Every check but the funder's. It changes nothing. */
function checkOrder({ mintId, deposit }: Order) {
  const seriesId = seriesIdOf(BigInt(mintId));
  const series = loadSeries(seriesId);
  if (series.copies !== null && series.minted >= series.copies) {
    throw poapError("SeriesSoldOut", { series_id: seriesId, copies: series.copies });
  }
  return { seriesId, series, excess: excessOver(TOKEN_COST, BigInt(deposit)) };
}

function mint(order: Order, funderId: string): string {
  const { seriesId, series, excess } = checkOrder(order);
  if (funderId !== series.ownerId) {
    throw poapError("WrongFunder", { mint_id: order.mintId, funder_id: funderId, series_owner_id: series.ownerId });
  }
  const tokenId = tokenIdOf(seriesId, ++series.minted);
  saveSeries(seriesId, series);
  createToken(tokenId, order.receiverId);
  logNftEvent("nft_mint", { owner_id: order.receiverId, token_ids: [tokenId] });
  // The linkdrop could not tell whose a plain transfer was.
  pay(funderId, excess);
  return tokenId;
}

/** Keypom's usual call does not name the funder. The answer is not kept, since a drop's id can pass to someone else. */
function askForFunder(order: Order): NearPromise {
  // Once for the callback, and once for the call that reports a refusal.
  const forCallback = 2 * gasUsed() + FOR_SETTLING + DEAREST_TRANSFER;
  const forLookup = gasToPassOn(LEAST_FOR_LOOKUP, forCallback);
  const question = stringifyJson({ drop_id: order.mintId });
  return withCall(NearPromise.new(order.minterId), "get_drop_information", question, 0n, forLookup).then(
    withCall(NearPromise.new(thisAccount()), "resolve_mint", stringifyJson(order), 0n, forCallback),
  );
}

/** The deposit is ours by now, so a refusal must send it on first and fail in a later receipt. */
export function resolveMint(input: ByteString): string | NearPromise {
  const forRefusal = gasUsed() + 1_000;
  const order = parseJson(input) as Order;
  const funderId = answeredFunder();
  try {
    if (funderId === null) throw poapError("FunderUnknown", { mint_id: order.mintId, minter_id: order.minterId });
    return mint(order, funderId);
  } catch (error) {
    if (!(error instanceof ContractError)) throw error;
    pay(funderId ?? order.minterId, BigInt(order.deposit));
    const refusal = stringifyJson([error.code, error.facts]);
    return withCall(NearPromise.new(thisAccount()), "refuse_mint", refusal, 0n, forRefusal);
  }
}

export function refusalOf(input: ByteString): ContractError {
  const [code, facts] = parseJson(input) as [string, Facts];
  return new ContractError(code, facts);
}

function answeredFunder(): string | null {
  const answer = promiseOutcome(0, POAP_LIMITS.dropInformationBytes);
  const funderId = answer ? funderIn(answer) : null;
  return typeof funderId === "string" && isAccountId(funderId) ? funderId : null;
}

/** Keypom v2 calls the funder `owner_id`, and v3 `funder_id`. Each build reads a long answer in its cheapest way. */
function funderIn(dropJson: ByteString): unknown {
  if (hasNativeHelpers) {
    const member = jsonMembers(dropJson)?.find(([name]) => name === "funder_id" || name === "owner_id");
    return member && parseJson(member[1]);
  }
  try {
    const drop = JSON.parse(dropJson) as Args;
    return drop.funder_id ?? drop.owner_id;
  } catch {
    return null;
  }
}
