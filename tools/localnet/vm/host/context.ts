import bs58 from "bs58";
import { CHAIN_ID } from "../../protocol/config";
import { type HostFunction, type HostFunctions, U64_MAX, type Call } from "../call";

const toRegister =
  (valueOf: (call: Call) => Buffer | string, prohibitedInView?: string): HostFunction =>
  (call, register) => {
    call.begin(prohibitedInView);
    call.writeRegister(register, Buffer.from(valueOf(call)));
  };

const toMemory =
  (amountOf: (call: Call) => bigint): HostFunction =>
  (call, pointer) => {
    call.begin();
    call.writeAmount(pointer, amountOf(call));
  };

const asResult =
  (valueOf: (call: Call) => number | bigint, prohibitedInView?: string): HostFunction =>
  (call) => {
    call.begin(prohibitedInView);
    return valueOf(call);
  };

/** Registers, and what a call can ask about itself, its account and its block. */
export const contextFunctions: HostFunctions = {
  read_register(call, register, pointer) {
    call.begin();
    call.write(pointer, call.readRegister(register));
  },
  register_len(call, register) {
    call.begin();
    return call.registers.get(register)?.length ?? U64_MAX;
  },
  write_register(call, register, length, pointer) {
    call.begin();
    call.writeRegister(register, call.read(pointer, Number(length)));
  },
  input(call, register) {
    call.begin();
    call.writeRegister(register, call.context.input, 0);
  },

  chain_id: toRegister(({ options }) => options.chainId ?? CHAIN_ID),
  current_account_id: toRegister(({ context }) => context.accountId),
  random_seed: toRegister(({ context }) => context.randomSeed),
  signer_account_id: toRegister(({ context }) => context.signerId, "signer_account_id"),
  signer_account_pk: toRegister(({ context }) => context.signerKey, "signer_account_pk"),
  predecessor_account_id: toRegister(({ context }) => context.predecessorId, "predecessor_account_id"),
  refund_to_account_id: toRegister(({ context }) => context.refundTo, "refund_to_account_id"),

  account_balance: toMemory((call) => call.balance),
  account_locked_balance: toMemory(({ context }) => context.locked),
  attached_deposit: toMemory(({ context }) => context.deposit),

  block_index: asResult(({ context }) => context.height),
  block_timestamp: asResult(({ context }) => context.timestampNs),
  epoch_height: asResult(({ context }) => context.epochHeight),
  storage_usage: asResult((call) => call.storageUsage),
  prepaid_gas: asResult(({ context }) => context.gas, "prepaid_gas"),
  used_gas: asResult(({ gas }) => gas.used, "used_gas"),
  promise_results_count: asResult(({ context }) => context.promiseResults.length, "promise_results_count"),

  current_contract_code(call, register) {
    call.begin();
    const { contract } = call.context;
    if (!contract) return 0;
    call.writeRegister(register, Buffer.from(contract.by === "account" ? contract.id : bs58.decode(contract.id)));
    return { local: 1, hash: 2, account: 3 }[contract.by];
  },

  // This chain has no validators.
  validator_stake(call, idLength, idPointer, stakePointer) {
    call.begin();
    call.readAccountId(idLength, idPointer);
    call.gas.pay("validator_stake_base");
    call.writeAmount(stakePointer, 0n);
  },
  validator_total_stake(call, stakePointer) {
    call.begin();
    call.gas.pay("validator_total_stake_base");
    call.writeAmount(stakePointer, 0n);
  },

  gas(call, instructions) {
    call.gas.spend(Number(instructions) * call.config.wasm_config.regular_op_cost);
  },
};
