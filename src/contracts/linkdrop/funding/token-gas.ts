// A funder learns what a token burns by stocking the drop, and so can name it only after the drop is made.
import type { Args } from "../../shared/args";
import { tokensAndCallsOf } from "../assets";
import { LinkdropError } from "../errors";
import { WALLET_GAS } from "../gas";
import { asTokenGas } from "../parse/config";
import { budgetUses, recordTokenGas } from "../plans/uses";
import { dropIdText, findCallersDrop, requireOpen, saveDrop } from "../state/drops";
import { poolKey, pools } from "../state/pools";
import { useKey, uses } from "../state/uses";

export function nameTokenGas(args: Args): void {
  const drop = findCallersDrop(args.drop_id);
  requireOpen(drop);
  const named = asTokenGas(args.token_gas, "token_gas");
  // The allowances of existing links, and so their refunds, were worked out from the figures that change here.
  if (drop.linkCount + drop.pendingLinks > 0) throw new LinkdropError("DropHasLinks", { drop_id: dropIdText(drop.id) });
  const dropPools = drop.pools.map((_, index) => pools.change(poolKey(drop.number, index)));
  recordTokenGas(drop, dropPools, named);
  const planned = Array.from({ length: drop.groupCount }, (_, group) => {
    const use = uses.change(useKey(drop.number, group));
    return { use, assets: tokensAndCallsOf(use) };
  });
  budgetUses(drop, planned, dropPools, { exactly: null, atLeast: 0n, isLean: drop.attemptGas < WALLET_GAS });
  saveDrop(drop);
}
