import { accountType } from "./account-id";
import { type Action, globalIdBytes, methodNamesBytes, totalAttachedGas } from "./actions";
import type { RuntimeConfig } from "./config";

export interface Fee {
  /** To send when the sender is the receiver. */
  send_sir: number;
  send_not_sir: number;
  execution: number;
}

/** One line of an action's bill, under the name that it has in a gas profile. */
export interface FeeItem {
  name: string;
  fee: Fee;
  units: number;
}

// The runtime config that nodes report leaves out the prices of global contracts.
const GLOBAL_BASE: Fee = { send_sir: 184_765_750_000, send_not_sir: 184_765_750_000, execution: 184_765_750_000 };
const GLOBAL_CODE_BYTE: Fee = { send_sir: 6_812_999, send_not_sir: 47_683_715, execution: 70_000_000 };
const GLOBAL_ID_BYTE: Fee = { ...GLOBAL_CODE_BYTE, execution: 64_572_944 };
export const GLOBAL_CODE_PRICE_PER_BYTE = 10n ** 20n;

export const sendFee = (fee: Fee, toSelf: boolean): number => (toSelf ? fee.send_sir : fee.send_not_sir);
export const receiptFee = (config: RuntimeConfig): Fee => config.transaction_costs.action_receipt_creation_config;

export function feeItems(config: RuntimeConfig, action: Action, receiverId: string): FeeItem[] {
  const fees = config.transaction_costs.action_creation_config;
  const item = (name: string, fee: Fee, units = 1): FeeItem => ({ name, fee, units });
  switch (action.type) {
    case "CreateAccount":
      return [item("create_account", fees.create_account_cost)];
    case "DeployContract":
      return [
        item("deploy_contract_base", fees.deploy_contract_cost),
        item("deploy_contract_byte", fees.deploy_contract_cost_per_byte, action.code.length),
      ];
    case "FunctionCall":
      return [
        item("function_call_base", fees.function_call_cost),
        item(
          "function_call_byte",
          fees.function_call_cost_per_byte,
          Buffer.byteLength(action.method) + action.args.length,
        ),
      ];
    case "Transfer":
      return [item("transfer", transferFee(config, receiverId))];
    case "Stake":
      return [item("stake", fees.stake_cost)];
    case "AddKey": {
      const { permission } = action.accessKey;
      if (permission === "FullAccess") return [item("add_full_access_key", fees.add_key_cost.full_access_cost)];
      return [
        item("add_function_call_key_base", fees.add_key_cost.function_call_cost),
        item("add_function_call_key_byte", fees.add_key_cost.function_call_cost_per_byte, methodNamesBytes(permission)),
      ];
    }
    case "DeleteKey":
      return [item("delete_key", fees.delete_key_cost)];
    case "DeleteAccount":
      return [item("delete_account", fees.delete_account_cost)];
    case "Delegate":
      return [item("delegate", fees.delegate_cost)];
    case "DeployGlobalContract":
      return [
        item("deploy_global_contract_base", GLOBAL_BASE),
        item("deploy_global_contract_byte", GLOBAL_CODE_BYTE, action.code.length),
      ];
    case "UseGlobalContract":
      return [
        item("use_global_contract_base", GLOBAL_BASE),
        item("use_global_contract_byte", GLOBAL_ID_BYTE, globalIdBytes(action.contract)),
      ];
  }
}

/** Whether a transfer can create this account, which it then pays for even if the account exists. */
export function isImplicit(config: RuntimeConfig, accountId: string): boolean {
  const type = accountType(accountId);
  if (type === "eth-implicit") return config.wasm_config.eth_implicit_accounts;
  if (type === "universal") return config.wasm_config.universal_accounts;
  return type !== "named";
}

function transferFee(config: RuntimeConfig, receiverId: string): Fee {
  const fees = config.transaction_costs.action_creation_config;
  const parts = [fees.transfer_cost];
  if (isImplicit(config, receiverId)) parts.push(fees.create_account_cost);
  if (accountType(receiverId) === "near-implicit") parts.push(fees.add_key_cost.full_access_cost);
  return {
    send_sir: sum(parts, (fee) => fee.send_sir),
    send_not_sir: sum(parts, (fee) => fee.send_not_sir),
    execution: sum(parts, (fee) => fee.execution),
  };
}

export function sendGas(config: RuntimeConfig, actions: Action[], receiverId: string, toSelf: boolean): number {
  return sum(actions, (action) => {
    const own = sum(feeItems(config, action, receiverId), ({ fee, units }) => sendFee(fee, toSelf) * units);
    return own + (action.type === "Delegate" ? sendGas(config, action.actions, action.receiverId, toSelf) : 0);
  });
}

export function executionGas(config: RuntimeConfig, action: Action, receiverId: string): number {
  return sum(feeItems(config, action, receiverId), ({ fee, units }) => fee.execution * units);
}

/** All the gas that travels with a receipt: its execution fees, and what its actions attach or pass on. */
export function prepaidGas(config: RuntimeConfig, actions: Action[], receiverId: string): number {
  const perAction = sum(actions, (action) => {
    const own = executionGas(config, action, receiverId);
    if (action.type !== "Delegate") return own + totalAttachedGas([action]);
    const forwarding = sendGas(config, action.actions, action.receiverId, action.senderId === action.receiverId);
    return own + forwarding + prepaidGas(config, action.actions, action.receiverId);
  });
  return receiptFee(config).execution + perAction;
}

function sum<Item>(items: Item[], gasOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + gasOf(item), 0);
}
