// Adding an access key can fail, so links are paid for first and written only by the callback that has seen their keys.
import { NearPromise } from "near-sdk-js";
import { type Args, asAmount, asCount, optional } from "../../shared/args";
import { caller, type Ggas, thisAccount } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import { formatKey, type Key } from "../../shared/keys";
import { addFunctionCallKey } from "../../shared/native";
import { withActions } from "../../shared/promises";
import { callbackCost } from "../callbacks";
import { LinkdropError } from "../errors";
import { FEE, requireGas, WORK } from "../gas";
import { charge, takeDeposit } from "../ledger/balances";
import { findTakenKey } from "../lifecycle/ended-keys";
import { keyMethods } from "../lifecycle/link-costs";
import { PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { parseLinks } from "../parse/links";
import { priceFor } from "../sales";
import { type Drop, findDrop, requireOpen, saveDrop } from "../state/drops";
import { links } from "../state/links";
import { requireNotFrozen } from "../state/settings";
import { gasToConfirm, linksCallback, pendingLinks } from "./confirm-links";
import { type LinksPlan, planLinks } from "../plans/links";

export function requireUnused(keys: Key[]): void {
  const isRepeated = keys.length > 1 && new Set(keys).size < keys.length;
  const used = isRepeated ? keys.find((key, index) => keys.indexOf(key) < index) : findTakenKey(keys);
  if (used === undefined) return;
  const facts = { public_key: formatKey(used) };
  const hasEnded = !isRepeated && links.get(used) === null;
  throw new LinkdropError("KeyInUse", hasEnded ? { ...facts, reason: "it was an earlier link's key" } : facts);
}

/** The one place that adds access keys. To the protocol, no allowance is no limit, and no methods are all methods. */
export function withLinkKeys(promise: NearPromise, drop: Drop, keys: Key[], allowance: bigint): NearPromise {
  const methods = keyMethods(drop);
  if (allowance <= 0n || methods === "") throw new LinkdropError("InconsistentState", { allowance: `${allowance}` });
  const self = thisAccount();
  return withActions(promise, (batch) => {
    for (const key of keys) addFunctionCallKey(batch, key, allowance, self, methods);
  });
}

export interface Creation {
  dropFee: bigint;
  /** What must also have happened before the links go live. */
  beside: NearPromise | null;
}

/** The payer has been charged. `creation` is given when the drop itself stands or falls with these links. */
export function requestKeys(drop: Drop, plan: LinksPlan, creation: Creation | null): NearPromise {
  const { keys } = plan.spec;
  drop.pendingLinks += keys.length;
  saveDrop(drop);
  const pending = pendingLinks(drop, plan, creation);
  const confirming: Ggas = gasToConfirm(drop, pending);
  requireGas(WORK.finish + FEE.receipt + keys.length * FEE.keyAction + callbackCost(confirming));
  const batch = withLinkKeys(NearPromise.new(thisAccount()), drop, keys, plan.allowance);
  // The keys wait for nothing: they are known to be unused only now.
  const awaited = creation?.beside ? batch.and(creation.beside) : batch;
  return awaited.then(linksCallback.promise(pending, confirming));
}

export function addKeys(args: Args): NearPromise {
  requireNotFrozen();
  const drop = findDrop(args.drop_id);
  requireOpen(drop);
  const spec = parseLinks(args, drop.totalUses);
  if (spec.keys.length === 0) throw invalidArgument(spec.answersTrue ? "key_data" : "public_keys", "at least one key");
  const expected = optional(args.first_key_id, "first_key_id", asCount);
  const next = drop.nextKeyId + drop.pendingLinks;
  if (expected !== null && expected !== next) throw new LinkdropError("UnexpectedKeyId", { expected, next });

  const payer = caller();
  const price = priceFor(drop, payer, spec.keys.length);
  const mostPrice = optional(args.max_price_per_key, "max_price_per_key", asAmount);
  if (mostPrice !== null && price > mostPrice) {
    throw new LinkdropError("PriceTooHigh", { price: `${price}`, max_price_per_key: `${mostPrice}` });
  }
  const plan = planLinks(drop, spec, payer, price);
  requireUnused(spec.keys);
  const deposit = takeDeposit(payer);
  charge(payer, plan.total, "InsufficientDeposit");
  if (spec.returnsExcess || plan.buyer !== "") {
    requireGas(PAYOUT_GAS);
    // For a buyer who keeps the excess, this returns only a rest that is too small to keep.
    returnExcess(payer, spec.returnsExcess ? deposit : 0n, plan.total);
  }
  return requestKeys(drop, plan, null);
}
