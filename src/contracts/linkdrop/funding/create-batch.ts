// Several drops without links, in one call that makes all of them or none.
import { type Args, asBoolean, asList, isGiven, optional } from "../../shared/args";
import { caller, storageCost } from "../../shared/context";
import { ContractError, invalidArgument, limitExceeded } from "../../shared/errors";
import { tooLittle } from "../errors";
import { requireGas } from "../gas";
import { collectGasRefund } from "../ledger/balances";
import { balanceOf, FEES, move, payForStorage, receiveDeposit } from "../ledger/ledger";
import { PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { parseCreation } from "../parse";
import { dropCost, planDrop } from "../plans/drop";
import { feesFor, requireNotFrozen } from "../state/settings";
import { LIMITS } from "../wire";
import { writeDrop } from "./create-drop";
import { addToMetadata } from "./funder-metadata";
import { asOnSuccess, callOnSuccess, heldDuring } from "./on-success";

/** Each drop's arguments, as `create_drop` takes them. */
function splitBatch(args: Args): Args[] {
  const listOf = (name: string) => {
    const list = asList(args[name], name, LIMITS.dropsPerCall, (item) => item);
    if (list.length > 0 && list.length === (args.drop_ids as unknown[]).length) return list;
    throw invalidArgument(name, "one entry for each drop, and at least one", list.length);
  };
  const ids = listOf("drop_ids");
  const assetDatas = listOf("asset_datas");
  const configs = listOf("drop_configs");
  const groups = assetDatas.flat().length;
  if (groups > LIMITS.useGroups) throw limitExceeded("asset_datas", LIMITS.useGroups, groups);
  // Without `asset_data`, a drop would be read in the v2 shape.
  return ids.map((drop_id, index) => ({ drop_id, asset_data: assetDatas[index] ?? [], drop_config: configs[index] }));
}

/** Gives its cost. It is written at once, so that the ids and roles of later drops are checked against it. */
function addDrop(creation: Args, index: number): bigint {
  try {
    const plan = planDrop(parseCreation(creation).drop, caller());
    writeDrop(plan);
    move(balanceOf(caller()), FEES, feesFor(caller()).dropFee);
    return dropCost(plan);
  } catch (error) {
    throw error instanceof ContractError ? new ContractError(error.code, { ...error.facts, drop_index: index }) : error;
  }
}

export function createDropBatch(args: Args): true {
  requireNotFrozen();
  const funder = caller();
  const creations = splitBatch(args);
  const keepsExcess = optional(args.keep_excess_deposit, "keep_excess_deposit", asBoolean);
  const deposit = receiveDeposit(balanceOf(funder));
  // Spare NEAR can be judged only before a record is paid for. The balance is checked once the whole cost is known.
  const balance = collectGasRefund(funder);

  const bytes = isGiven(args.change_user_metadata) ? addToMetadata(funder, args.change_user_metadata) : 0;
  payForStorage(balanceOf(funder), bytes);
  let cost = creations.reduce((sum, creation, index) => sum + addDrop(creation, index), storageCost(bytes));
  // It is read after the drops, whose tokens it must not call.
  const call = optional(args.on_success, "on_success", asOnSuccess);
  if (call !== null) cost += call.deposit + heldDuring(call);
  // Only what the drops leave of the deposit may be sent to another contract.
  const available = call?.deposit && deposit < balance ? deposit : balance;
  if (available < cost) throw tooLittle("InsufficientDeposit", funder, cost, available);

  if (!keepsExcess && deposit > cost) {
    requireGas(PAYOUT_GAS);
    returnExcess(funder, deposit, cost);
  }
  if (call !== null) callOnSuccess(funder, call);
  return true;
}
