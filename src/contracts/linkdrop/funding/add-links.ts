import type { NearPromise } from "near-sdk-js";
import { type Args, asAmount, asCount, optional } from "../../shared/args";
import { caller } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import { LinkdropError } from "../errors";
import { requireGas } from "../gas";
import { charge } from "../ledger/balances";
import { balanceOf, IN_FLIGHT, receiveDeposit } from "../ledger/ledger";
import { PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { requireUnused } from "../lifecycle/add-keys";
import { parseLinks } from "../parse/links";
import { planLinks } from "../plans/links";
import { priceFor } from "../rules/sale";
import { findDrop, requireOpen } from "../state/drops";
import { requireNotFrozen } from "../state/settings";
import { requestKeys } from "./confirm-links";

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
  const deposit = receiveDeposit(balanceOf(payer));
  charge(payer, IN_FLIGHT, plan.total);
  if (spec.returnsExcess || plan.buyer !== "") {
    requireGas(PAYOUT_GAS);
    // A buyer who keeps the excess still gets back a balance that is too small to stake its own record.
    returnExcess(payer, spec.returnsExcess ? deposit : 0n, plan.total);
  }
  return requestKeys(drop, plan, null);
}
