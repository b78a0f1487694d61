import { totalDeposit } from "../protocol/actions";
import { GAS_PRICE } from "../protocol/config";
import { prepaidGas } from "../protocol/fees";
import type { Execution } from "./execution";

const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);

/**
 * Refunds what a finished receipt did not use, and returns the tokens it burnt. Gas was bought above the price at
 * which it burns; the difference goes back to the signer, less the charge for a new account (NEP-642).
 */
export function settle(run: Execution, succeeded: boolean): bigint {
  const { receipt } = run;
  const { config, state } = run.world;
  const burnt = BigInt(run.gasBurnt);
  const burnPrice = min(receipt.gasPrice, GAS_PRICE);
  const unspent =
    BigInt(prepaidGas(config, receipt.actions, receipt.receiverId) - (succeeded ? run.gasPassedOn : 0)) - burnt;
  const surplus = (receipt.gasPrice - burnPrice) * burnt;

  const paidAsGas = BigInt(config.transaction_costs.action_creation_config.create_account_cost.execution) * burnPrice;
  const fullCharge = BigInt(config.account_creation_charge);
  const charge = succeeded && run.createdAccount ? min(surplus, fullCharge - min(fullCharge, paidAsGas)) : 0n;

  if (!succeeded) run.refundBalance(receipt.refundTo ?? receipt.predecessorId, totalDeposit(receipt.actions));
  run.refundGas(unspent * receipt.gasPrice + surplus - charge);

  const [share = 0, whole = 1] = config.transaction_costs.burnt_gas_reward;
  state.credit(receipt.receiverId, ((BigInt(run.gasBurntInVm) * BigInt(share)) / BigInt(whole)) * burnPrice);
  return burnt * burnPrice + charge + (succeeded ? run.tokensBurnt : 0n);
}
