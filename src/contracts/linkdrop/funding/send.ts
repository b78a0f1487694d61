// near-linkdrop's `send`: a drop of one link that holds whatever the deposit leaves after gas and storage.
import type { NearPromise } from "near-sdk-js";
import type { Args } from "../../shared/args";
import { caller } from "../../shared/context";
import { asKey, formatKey, type Key } from "../../shared/keys";
import { newNear } from "../assets/near";
import { LinkdropError, tooLittle } from "../errors";
import { emit } from "../events";
import { charge } from "../ledger/balances";
import { balanceOf, ESCROW, receiveDeposit } from "../ledger/ledger";
import type { DropSpec, LinksSpec } from "../parse/specs";
import { dropCost, planDrop } from "../plans/drop";
import { planLinks } from "../plans/links";
import { dropIdText } from "../state/drops";
import { dropOf, type Link, links, requireIdle } from "../state/links";
import { requireNotFrozen } from "../state/settings";
import { openDrop } from "./create-drop";

/** Only the first sender may add, or anyone could plant a key and then take back what others send to it. */
function addToLink(key: Key, link: Link, deposit: bigint): true {
  const drop = dropOf(link);
  if (!drop.isFromSend || drop.funder !== caller()) throw new LinkdropError("KeyInUse", { public_key: formatKey(key) });
  requireIdle(key, link);
  if (deposit === 0n) throw tooLittle("InsufficientDeposit", caller(), 1n, deposit);
  charge(caller(), ESCROW, deposit);
  link.extraNear += deposit;
  links.set(key, link);
  emit("key_funded", { drop_id: dropIdText(drop.id), public_key: formatKey(key), amount: `${deposit}` });
  return true;
}

export function sendToKey(args: Args): NearPromise | string | true {
  requireNotFrozen();
  const key = asKey(args.public_key, "public_key");
  const deposit = receiveDeposit(balanceOf(caller()));
  const existing = links.get(key);
  if (existing !== null) return addToLink(key, existing, deposit);

  const spec: DropSpec = {
    id: null,
    groups: [{ uses: 1, assets: [newNear(0n)], rules: {} }],
    gas: { exactly: null, atLeast: 0n, isLean: false },
    sale: null,
    details: null,
    options: { isFromSend: true, endsWithLastClaim: true, autoWithdraw: true },
  };
  const plan = planDrop(spec, caller());
  const extras = { passwords: null, label: null, recipient: "", extraNear: 0n, extraFts: [] };
  const link: LinksSpec = { keys: [key], extras: [extras], answersTrue: true, returnsExcess: false };
  const cost = dropCost(plan) + planLinks(plan.drop, link, caller(), 0n).total;
  if (deposit <= cost) throw tooLittle("InsufficientDeposit", caller(), cost + 1n, deposit);
  extras.extraNear = deposit - cost;
  return openDrop(plan, link, deposit);
}
