// Filling a drop's stock. A hook that panics makes the token send the transfer back.
import { type Args, asAccountId, asAmount, asCount, MAX_U128 } from "../../shared/args";
import { caller, storageCost } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import type { ByteString } from "../../shared/native";
import { asPositiveAmount, asTokenId } from "../amounts";
import { tokenIdText } from "../assets/nft";
import { LinkdropError, unauthorized } from "../errors";
import { emit } from "../events";
import { charge, requireBalance } from "../ledger/balances";
import { balanceOf, ESCROW, payForStorage, receiveDeposit } from "../ledger/ledger";
import { refundLazyUses } from "../lifecycle/lazy-uses";
import {
  type Drop,
  dropIdText,
  findCallersDrop,
  findDrop,
  requireOpen,
  saveDrop,
  type TokenKind,
} from "../state/drops";
import { addToken, findPoolIndex, poolKey, pools, TOKEN_HEADROOM_BYTES, tokenBytes } from "../state/pools";

const MOST_USES_AT_ONCE = 1_000_000_000;

/** `msg` is the drop's id. A colon and the funder may follow, in case someone else has taken that id first. */
function dropInMessage(msg: unknown): Drop {
  const colon = typeof msg === "string" ? msg.indexOf(":") : -1;
  if (typeof msg !== "string" || colon < 0) return findDrop(msg, "msg");
  const drop = findDrop(msg.slice(0, colon), "msg");
  const funder = asAccountId(msg.slice(colon + 1), "msg");
  if (funder === drop.funder) return drop;
  throw new LinkdropError("WrongFunder", { drop_id: dropIdText(drop.id), expected: funder, funder_id: drop.funder });
}

/** The pool is looked up by the caller's name, so only the token itself can add to it. */
function receive(args: Args, kind: TokenKind): [drop: Drop, poolKey: ByteString] {
  const drop = dropInMessage(args.msg);
  requireOpen(drop);
  const key = poolKey(drop.number, findPoolIndex(drop, kind, caller()));
  const sender = asAccountId(args.sender_id, "sender_id");
  const onlySender = drop.stockOwner || (kind === "nft" && !drop.hasV2Stock ? drop.funder : "");
  if (onlySender !== "" && sender !== onlySender) throw unauthorized(sender, onlySender);
  return [drop, key];
}

/** A third part of an FT's `msg` is the stock that its sender saw, so that a transfer which is sent twice counts once. */
function splitExpectedStock(msg: unknown): [msg: unknown, stock: bigint | null] {
  const parts = typeof msg === "string" ? msg.split(":") : [];
  return parts.length === 3 ? [`${parts[0]}:${parts[1]}`, asAmount(parts[2], "msg")] : [msg, null];
}

export function receiveFt(args: Args): "0" {
  const amount = asPositiveAmount(args.amount, "amount");
  const [msg, expected] = splitExpectedStock(args.msg);
  const [drop, key] = receive({ msg, sender_id: args.sender_id }, "ft");
  const pool = pools.change(key);
  if (expected !== null && (expected !== pool.stock || drop.claimCount > 0)) {
    throw invalidArgument("msg", "the present stock of a drop that has had no claims", args.msg);
  }
  if (drop.hasV2Stock && amount % pool.unit !== 0n) {
    throw new LinkdropError("AmountNotWholeUses", { amount: `${amount}`, balance_per_use: `${pool.unit}` });
  }
  pool.stock += amount;
  if (pool.stock > MAX_U128) throw invalidArgument("amount", "an amount that keeps the stock below 2^128", args.amount);
  emit("stock_added", { drop_id: dropIdText(drop.id), contract_id: caller(), amount: `${amount}` });
  return "0";
}

export function receiveNft(args: Args): false {
  const tokenId = asTokenId(args.token_id, "token_id");
  const [drop, key] = receive(args, "nft");
  requireBalance(drop.funder, storageCost(tokenBytes(tokenId)), "InsufficientBalance");
  payForStorage(balanceOf(drop.funder), tokenBytes(tokenId), TOKEN_HEADROOM_BYTES);
  addToken(key, tokenId, "top");
  const tokenIds = [tokenIdText(tokenId)];
  emit("stock_added", { drop_id: dropIdText(drop.id), contract_id: caller(), amount: "1", token_ids: tokenIds });
  return false;
}

function findLazyDrop(args: Args): [drop: Drop, uses: number] {
  const drop = findCallersDrop(args.drop_id);
  if (drop.lazyNear === 0n) {
    throw new LinkdropError("WrongDropType", { drop_id: dropIdText(drop.id), expected: "a lazy simple drop" });
  }
  const uses = asCount(args.num_uses, "num_uses", 1, MOST_USES_AT_ONCE);
  receiveDeposit(balanceOf(drop.funder));
  return [drop, uses];
}

export function registerUses(args: Args): void {
  const [drop, uses] = findLazyDrop(args);
  requireOpen(drop);
  charge(drop.funder, ESCROW, drop.lazyNear * BigInt(uses));
  drop.registeredUses += uses;
  saveDrop(drop);
  emit("stock_added", { drop_id: dropIdText(drop.id), contract_id: null, amount: `${uses}` });
}

export function unregisterUses(args: Args): void {
  const [drop, uses] = findLazyDrop(args);
  if (uses > drop.registeredUses) {
    throw new LinkdropError("NotEnoughStock", { asked: `${uses}`, available: `${drop.registeredUses}` });
  }
  refundLazyUses(drop, uses);
}
