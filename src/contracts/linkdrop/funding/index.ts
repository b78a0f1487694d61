import type { NearPromise } from "near-sdk-js";
import { type Args, isGiven } from "../../shared/args";
import { caller } from "../../shared/context";
import { balanceOf, receiveDeposit } from "../ledger/ledger";
import { parseCreation } from "../parse";
import { planDrop } from "../plans/drop";
import { requireNotFrozen } from "../state/settings";
import { openDrop } from "./create-drop";
import { askBeforeCreating } from "./token-registration";

export function createDrop(args: Args): NearPromise | string | true {
  requireNotFrozen();
  const { drop, links } = parseCreation(args);
  const plan = planDrop(drop, caller());
  const token = isGiven(args.ft) ? plan.drop.pools[0]?.[1] : undefined;
  if (token !== undefined) return askBeforeCreating(token, args, links);
  return openDrop(plan, links, receiveDeposit(balanceOf(caller())));
}
