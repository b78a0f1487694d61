// The call that a funder makes once a batch of drops exists. It comes from this account, so it obeys a drop's rules.
import { NearPromise } from "near-sdk-js";
import { asObject } from "../../shared/args";
import { storageCost } from "../../shared/context";
import { type ByteString, promiseOutcome, setRefundTo } from "../../shared/native";
import { withActions, withCall } from "../../shared/promises";
import { flushTables } from "../../shared/table";
import { deliveryOf } from "../assets";
import { asCall } from "../assets/parse-calls";
import { Callback, callbackCost } from "../callbacks";
import { FEE, requireGas, WORK } from "../gas";
import { balanceOf, IN_FLIGHT, move, OUTSIDE } from "../ledger/ledger";
import { ACCOUNT_BYTES } from "../state/accounts";
import type { Asset } from "../state/assets";
import { CLAIM } from "../state/claims";
import { changeRole, roleBytes } from "../state/contract-roles";

/** Both amounts are in flight. `rootDeposit` is what a trusted root sends back if it answers `false`. */
const endCallback = new Callback("resolve_on_success", {
  version: 1,
  funder: "",
  receiver: "",
  held: 0n,
  rootDeposit: 0n,
});

const END_GAS = WORK.resolveCreation + WORK.countCaller;

/** There is no claim, so the call can name no injected field, and its `keypom_args` says so. */
export function asOnSuccess(value: unknown, name: string): Asset {
  const { receiver_id, method_name, args, attached_deposit } = asObject(value, name);
  const call = asCall({ receiver_id, method_name, args, attached_deposit }, name, "v3");
  deliveryOf(call).prepare(call, CLAIM, []);
  return call;
}

/**
 * Stakes the record that makes the receiver a call target. The funder may have no drop left when this comes back, so
 * it is also enough to stake their balance's record.
 */
export function heldDuring(call: Asset): bigint {
  return call.countsAsCaller ? storageCost(roleBytes(call.contract) + ACCOUNT_BYTES) : 0n;
}

/** Takes the deposit and what is held out of the balance. It must come last, since the call gets all the gas left. */
export function callOnSuccess(funder: string, call: Asset): void {
  const { contract, args, deposit } = call;
  const ending = {
    version: 1,
    funder,
    receiver: contract,
    held: heldDuring(call),
    rootDeposit: call.createsAccount ? deposit : 0n,
  };
  move(balanceOf(funder), IN_FLIGHT, ending.held + ending.rootDeposit);
  move(balanceOf(funder), OUTSIDE, deposit - ending.rootDeposit);
  if (call.countsAsCaller) changeRole(contract, (role) => role.callers++);
  // Writing many drops takes more than `WORK.finish`, so it is done before the gas is shared out.
  flushTables();
  const sending = FEE.call + args.length * (FEE.argumentByte + WORK.callbackByte) + callbackCost(END_GAS);
  const gas = call.gas + requireGas(WORK.finish + sending + call.gas);
  const promise = withCall(NearPromise.new(contract), call.method, args, deposit, gas);
  // A plain build cannot send a failed call's deposit to the funder, and refuses here rather than keep it.
  if (deposit > 0n) withActions(promise, (batch) => setRefundTo(batch, funder));
  (call.countsAsCaller ? promise.then(endCallback.promise(ending, END_GAS)) : promise).build();
}

export function resolveOnSuccess(input: ByteString): void {
  const { funder, receiver, held, rootDeposit } = endCallback.read(input);
  changeRole(receiver, (role) => role.callers--);
  move(IN_FLIGHT, promiseOutcome(0, 5) === "false" ? balanceOf(funder) : OUTSIDE, rootDeposit);
  move(IN_FLIGHT, balanceOf(funder), held);
}
