// Only an approved linkdrop contract may mint. It is trusted to name the drop, its funder and the receiver.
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
import { poapError } from "./errors";
import { logNftEvent } from "./events";
import { MAX_TRANSFER_GAS, gasToPassOn, gasUsed } from "./gas";
import { loadSeries, saveSeries, seriesIdOf } from "./series";
import { minters } from "./state";
import { createToken, tokenIdOf } from "./tokens";
import { POAP_LIMITS, POAP_MINT_FIELDS, POAP_STORAGE_BYTES } from "./wire";

const TOKEN_COST = storageCost(POAP_STORAGE_BYTES.token);
const MIN_LOOKUP_GAS: Ggas = 10_000;
/** Enough for the callback to read the longest answer, and then to mint or to schedule the refusal. */
const RESOLVE_MINT_GAS: Ggas = hasNativeHelpers ? 6_000 : 40_000;

/** Every field is a string, so that the request can go to the callback as JSON. */
interface MintRequest {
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
  const request: MintRequest = {
    minterId: caller(),
    mintId: asDropId(args.mint_id),
    receiverId: asAccountId(args.receiver_id, "receiver_id"),
    deposit: `${near.attachedDeposit()}`,
  };

  // A `funder_id` that the linkdrop did not fill in itself could have been typed by anyone.
  if (injected.funder_id_field === POAP_MINT_FIELDS.funder_id_field) {
    return mint(request, asAccountId(args.funder_id, "funder_id"));
  }
  const { series } = checkRequest(request);
  return series.ownerId === caller() ? mint(request, caller()) : askForFunder(request);
}

/** "007" and "7" are different drops, so only one spelling names a series. */
function asDropId(value: unknown): string {
  if (value === `${asU64(value, "mint_id")}`) return value;
  throw invalidArgument("mint_id", "a drop id of decimal digits, in quotes and without leading zeros", value);
}

/** Makes every check except that of the funder, and changes nothing. */
function checkRequest({ mintId, deposit }: MintRequest) {
  const seriesId = seriesIdOf(BigInt(mintId));
  const series = loadSeries(seriesId);
  if (series.copies !== null && series.minted >= series.copies) {
    throw poapError("SeriesSoldOut", { series_id: seriesId, copies: series.copies });
  }
  return { seriesId, series, excess: excessOver(TOKEN_COST, BigInt(deposit)) };
}

function mint(request: MintRequest, funderId: string): string {
  const { seriesId, series, excess } = checkRequest(request);
  if (funderId !== series.ownerId) {
    throw poapError("WrongFunder", { mint_id: request.mintId, funder_id: funderId, series_owner_id: series.ownerId });
  }
  const tokenId = tokenIdOf(seriesId, ++series.minted);
  saveSeries(seriesId, series);
  createToken(tokenId, request.receiverId);
  logNftEvent("nft_mint", { owner_id: request.receiverId, token_ids: [tokenId] });
  // The excess goes to the funder, because the linkdrop could not tell whom a plain transfer belongs to.
  pay(funderId, excess);
  return tokenId;
}

/**
 * Keypom's usual call does not name the funder, so this asks the linkdrop. The answer is not stored, since someone else
 * may later use the same drop id.
 */
function askForFunder(request: MintRequest): NearPromise {
  // The engine starts twice more: in the callback, and in the call that reports a refusal.
  const callbackGas = 2 * gasUsed() + RESOLVE_MINT_GAS + MAX_TRANSFER_GAS;
  const lookupGas = gasToPassOn(MIN_LOOKUP_GAS, callbackGas);
  const lookupArgs = stringifyJson({ drop_id: request.mintId });
  return withCall(NearPromise.new(request.minterId), "get_drop_information", lookupArgs, 0n, lookupGas).then(
    withCall(NearPromise.new(thisAccount()), "resolve_mint", stringifyJson(request), 0n, callbackGas),
  );
}

/** A panic here would not return the deposit, so a refusal sends it back first and fails in a later receipt. */
export function resolveMint(input: ByteString): string | NearPromise {
  const refusalGas = gasUsed() + 1_000;
  const request = parseJson(input) as MintRequest;
  const funderId = answeredFunder();
  try {
    if (funderId === null) throw poapError("FunderUnknown", { mint_id: request.mintId, minter_id: request.minterId });
    return mint(request, funderId);
  } catch (error) {
    if (!(error instanceof ContractError)) throw error;
    pay(funderId ?? request.minterId, BigInt(request.deposit));
    const refusal = stringifyJson([error.code, error.facts]);
    return withCall(NearPromise.new(thisAccount()), "refuse_mint", refusal, 0n, refusalGas);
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
