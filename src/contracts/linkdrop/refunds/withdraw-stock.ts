// Tokens that go back to their owner. They leave the stock at once, and return to it if the transfer fails.
import { NearPromise } from "near-sdk-js";
import { type Args, asAccountId, asBoolean, asCount, asList, optional } from "../../shared/args";
import { caller, gasLeft, type Ggas } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import type { ByteString } from "../../shared/native";
import { asPositiveAmount, asTokenId } from "../amounts";
import { withFtTransfer } from "../assets/ft";
import {
  putStorageInFlight,
  putTokenBack,
  refundTokenStorage,
  takeToken,
  tokenIdText,
  withNftTransfer,
} from "../assets/nft";
import { Callback, callbackCost, promiseSucceeded } from "../callbacks";
import { LinkdropError, unauthorized } from "../errors";
import { emit } from "../events";
import { ATTACHED, FEE, requireGas, withMargin, WORK } from "../gas";
import { closeIfEmpty, gasReservedToClose } from "../lifecycle/close-drop";
import { type Drop, dropIdText, drops, findDrop, saveDrop, stockOwnerOf } from "../state/drops";
import { addAmount, findPoolIndex, poolKey, poolOf, pools, tokenAt } from "../state/pools";
import { LIMITS } from "../wire";

const WITHDRAWAL = {
  version: 1,
  dropId: "" as ByteString,
  pool: 0,
  amount: 0n,
  tokenIds: [] as ByteString[],
  /** False only in a callback that the first release scheduled. */
  isAfterFirstRelease: false,
};

type Withdrawal = typeof WITHDRAWAL;

const withdrawalCallback = new Callback("resolve_withdrawal", WITHDRAWAL);

/** What each NFT needs besides the token's own gas: to be taken from the stock, sent, and perhaps put back. */
const NFT_OVERHEAD: Ggas = FEE.call + 2 * WORK.withdrawToken;

/** A twentieth of the gas that is left over is the callback's margin. */
const tokensShare = (gas: Ggas): Ggas => Math.floor(gas * 0.95);

function findStockedDrop(args: Args): [drop: Drop, writesOff: boolean] {
  const drop = findDrop(args.drop_id);
  if (caller() !== drop.funder && caller() !== drop.stockOwner) throw unauthorized(caller(), drop.funder);
  return [drop, optional(args.write_off, "write_off", asBoolean) === true];
}

function contractOf(drop: Drop, pool: number): string {
  return drop.pools[pool]?.[1] ?? "";
}

function requireStock(asked: bigint, available: bigint): void {
  if (asked === 0n || asked > available) {
    throw new LinkdropError("NotEnoughStock", { asked: `${asked}`, available: `${available}` });
  }
}

/** The drop may be deleted while the tokens are on their way, and then the callback finishes that. */
function resolvingGas(drop: Drop): Ggas {
  return WORK.resolveWithdrawal + gasReservedToClose(drop) + WORK.finish;
}

function fixedGas(drop: Drop): Ggas {
  return WORK.finish + callbackCost(resolvingGas(drop));
}

function resolveAfter(transfers: NearPromise, drop: Drop, pool: number, amount: bigint, tokenIds: ByteString[]) {
  drop.withdrawalsInFlight++;
  saveDrop(drop);
  const gas = resolvingGas(drop) + tokenIds.length * WORK.withdrawToken;
  const withdrawal = { version: 1, dropId: drop.id, pool, amount, tokenIds, isAfterFirstRelease: true };
  return transfers.then(withdrawalCallback.promise(withdrawal, gas));
}

function stockChange(drop: Drop, pool: number, amount: bigint, tokenIds: ByteString[]) {
  return {
    drop_id: dropIdText(drop.id),
    contract_id: contractOf(drop, pool),
    amount: `${amount}`,
    token_ids: tokenIds.length === 0 ? undefined : tokenIds.map(tokenIdText),
  };
}

/** Tokens that cannot be moved stay with this account for good, and no longer keep their drop alive. */
function writeOff(drop: Drop, pool: number, amount: bigint, tokenIds: ByteString[]): true {
  tokenIds.forEach((tokenId) => refundTokenStorage(drop.funder, tokenId));
  emit("stock_written_off", stockChange(drop, pool, amount, tokenIds));
  return true;
}

function sendFt(drop: Drop, pool: number, amount: bigint, writesOff: boolean): NearPromise | true {
  requireStock(amount, poolOf(drop, pool).stock);
  pools.change(poolKey(drop.number, pool)).stock -= amount;
  if (writesOff) return writeOff(drop, pool, amount, []);
  const gas =
    ATTACHED.leastForTransfer + tokensShare(requireGas(fixedGas(drop) + FEE.call + ATTACHED.leastForTransfer));
  const transfer = withFtTransfer(NearPromise.new(contractOf(drop, pool)), stockOwnerOf(drop), amount, gas);
  return resolveAfter(transfer, drop, pool, amount, []);
}

/** `slots` run from the top down, so that no removal moves a token that is yet to be taken. */
function sendNfts(drop: Drop, pool: number, slots: number[], writesOff: boolean): NearPromise | true {
  const leftOver = requireGas(fixedGas(drop) + slots.length * (NFT_OVERHEAD + ATTACHED.leastForTransfer));
  const gas = ATTACHED.leastForTransfer + Math.floor(tokensShare(leftOver) / slots.length);
  const tokenIds = slots.map((slot) => takeToken(poolKey(drop.number, pool), slot));
  if (writesOff) return writeOff(drop, pool, BigInt(slots.length), tokenIds);
  // Each has a receipt of its own, so that one which will not move does not undo the others.
  const transfers = tokenIds
    .map((tokenId) => withNftTransfer(NearPromise.new(contractOf(drop, pool)), stockOwnerOf(drop), tokenId, gas))
    .reduce((all, transfer) => all.and(transfer));
  return resolveAfter(transfers, drop, pool, BigInt(slots.length), tokenIds);
}

/** Without a count, it takes as many as the attached gas can send. */
function newestSlots(drop: Drop, pool: number, count: number | null): number[] {
  const stock = Number(poolOf(drop, pool).stock);
  const each = NFT_OVERHEAD + Math.max(ATTACHED.leastForTransfer, withMargin(poolOf(drop, pool).gas));
  const fitting = Math.floor((gasLeft() - fixedGas(drop) - WORK.finish) / each);
  const length = count ?? Math.min(stock, LIMITS.tokensPerWithdrawal, Math.max(1, fitting));
  requireStock(BigInt(length), BigInt(stock));
  return Array.from({ length }, (_, index) => stock - 1 - index);
}

function slotsOf(drop: Drop, pool: number, tokenIds: ByteString[]): number[] {
  const missing = new Set(tokenIds);
  if (missing.size === 0) throw invalidArgument("token_ids", "at least one token id", tokenIds);
  const stock = Number(poolOf(drop, pool).stock);
  const slots: number[] = [];
  for (let slot = stock - 1; slot >= Math.max(0, stock - LIMITS.tokenSearchDepth) && missing.size > 0; slot--) {
    if (missing.delete(tokenAt(poolKey(drop.number, pool), slot))) slots.push(slot);
  }
  const [absent] = missing;
  if (absent === undefined) return slots;
  const searched = Math.min(stock, LIMITS.tokenSearchDepth);
  throw new LinkdropError("NotEnoughStock", { token_id: tokenIdText(absent), newest_searched: searched });
}

const asTokenCount = (value: unknown, name: string) => asCount(value, name, 1, LIMITS.tokensPerWithdrawal);

export function withdrawFt(args: Args): NearPromise | true {
  const [drop, writesOff] = findStockedDrop(args);
  const pool = findPoolIndex(drop, "ft", asAccountId(args.ft_contract_id, "ft_contract_id"));
  const amount = optional(args.tokens_to_withdraw, "tokens_to_withdraw", asPositiveAmount);
  return sendFt(drop, pool, amount ?? poolOf(drop, pool).stock, writesOff);
}

export function withdrawNfts(args: Args): NearPromise | true {
  const [drop, writesOff] = findStockedDrop(args);
  const pool = findPoolIndex(drop, "nft", asAccountId(args.nft_contract_id, "nft_contract_id"));
  const ids = optional(args.token_ids, "token_ids", (list, at) =>
    asList(list, at, LIMITS.tokensPerWithdrawal, asTokenId),
  );
  if (ids !== null) return sendNfts(drop, pool, slotsOf(drop, pool, ids), writesOff);
  // A limit is only a ceiling, so it may be far above the stock.
  const limit = optional(args.limit, "limit", (value, at) => asCount(value, at, 1));
  const count = limit && Math.min(limit, Number(poolOf(drop, pool).stock));
  return sendNfts(drop, pool, newestSlots(drop, pool, count && asTokenCount(count, "limit")), writesOff);
}

/** Keypom v2's withdrawal, which counts in uses, and so needs a drop of one token. */
export function refundAssets(args: Args): NearPromise | true {
  const [drop, writesOff] = findStockedDrop(args);
  if (drop.pools.length !== 1) {
    throw new LinkdropError("WrongDropType", { drop_id: dropIdText(drop.id), expected: "a drop of one FT or NFT" });
  }
  if (drop.pools[0]?.[0] === "nft") {
    return sendNfts(
      drop,
      0,
      newestSlots(drop, 0, optional(args.assets_to_refund, "assets_to_refund", asTokenCount)),
      writesOff,
    );
  }
  const { stock, unit } = poolOf(drop, 0);
  const uses = optional(args.assets_to_refund, "assets_to_refund", asCount);
  return sendFt(drop, 0, uses === null ? stock : BigInt(uses) * unit, writesOff);
}

function logWithdrawal(drop: Drop, pool: number, amount: bigint, tokenIds: ByteString[], success: boolean): void {
  if (amount === 0n) return;
  emit("stock_withdrawn", { ...stockChange(drop, pool, amount, tokenIds), receiver_id: stockOwnerOf(drop), success });
}

function resolveFt(drop: Drop, { pool, amount }: Withdrawal): boolean {
  const success = promiseSucceeded();
  if (!success) addAmount(poolKey(drop.number, pool), amount);
  logWithdrawal(drop, pool, amount, [], success);
  return success;
}

function resolveNfts(drop: Drop, { pool, tokenIds, isAfterFirstRelease }: Withdrawal): boolean {
  // The first release did not put their storage in flight, and sent them all in one batch with one result.
  if (!isAfterFirstRelease) tokenIds.forEach(putStorageInFlight);
  const arrived: ByteString[] = [];
  const stuck: ByteString[] = [];
  tokenIds.forEach((tokenId, index) =>
    (promiseSucceeded(isAfterFirstRelease ? index : 0) ? arrived : stuck).push(tokenId),
  );
  for (const tokenId of arrived) refundTokenStorage(drop.funder, tokenId);
  for (const tokenId of stuck) putTokenBack(poolKey(drop.number, pool), tokenId, "bottom");
  logWithdrawal(drop, pool, BigInt(arrived.length), arrived, true);
  logWithdrawal(drop, pool, BigInt(stuck.length), stuck, false);
  return stuck.length === 0;
}

export function resolveWithdrawal(input: ByteString): boolean {
  const withdrawal = withdrawalCallback.read(input);
  const drop = drops.table.change(withdrawal.dropId);
  drop.withdrawalsInFlight--;
  const success = withdrawal.tokenIds.length === 0 ? resolveFt(drop, withdrawal) : resolveNfts(drop, withdrawal);
  if (drop.closing) closeIfEmpty(drop, 0);
  return success;
}
