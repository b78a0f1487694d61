import { NearPromise } from "near-sdk-js";
import { toGgasRoundingUp } from "../../shared/context";
import { promiseOutcome, utf8Decode } from "../../shared/native";
import { withCall, withRefundTo } from "../../shared/promises";
import { LinkdropError } from "../errors";
import { ATTACHED, BURN, FEE, WORK } from "../gas";
import { asCallList } from "./parse-calls";
import { dropIdText } from "../state/drops";
import { settings } from "../state/settings";
import { type CallV3, LIMITS } from "../wire";
import { combine, inject, toJson, writeFields } from "./call-arguments";
import { whyReceiverIsBanned } from "./call-policy";
import type { Asset, AssetKind, Claimant, Parcel } from "./kind";

/** Four values at their longest, each with its path written twice. */
const INJECTED_BYTES = 2000;
/** `required_gas` has room for this much of a claimer's JSON. More needs more gas. */
const BUDGETED_USER_BYTES = LIMITS.mergedArgumentBytes;

export function writeCall(call: Asset): CallV3 {
  return {
    receiver_id: call.contract,
    method_name: call.method,
    args: utf8Decode(call.args) ?? "",
    attached_deposit: `${call.deposit}`,
    attached_gas: `${call.attachedGas}`,
    keypom_args: call.fields && writeFields(call.fields),
    receiver_to_claimer: call.toClaimer,
    user_args_rule: call.userArgsRule,
  };
}

function leastGas({ attachedGas }: Asset): number {
  return attachedGas === 0n ? ATTACHED.leastForCall : toGgasRoundingUp(attachedGas);
}

/** Such a root's `false` means that the account was not made and the deposit is on its way back. */
function createsAccount({ method, contract }: Parcel): boolean {
  return (
    (method === "create_account" || method === "create_account_advanced") && settings().trustedRoots.includes(contract)
  );
}

function buildArguments(parcel: Parcel, { accountId, dropId, keyId, funder, userArgs, isCalled }: Claimant): void {
  const members = combine(parcel.args, userArgs, parcel.userArgsRule);
  parcel.args = toJson(inject(members, parcel.fields, () => [accountId, dropIdText(dropId), `${keyId}`, funder]));
  parcel.fields = null;
  // Otherwise the new account would never get the calls that set it up.
  if (parcel.createsAccount && isCalled && members.get("new_account_id") !== `"${accountId}"`) {
    throw new LinkdropError("InvalidUserArgs", { reason: "new_account_id is not the claiming account" });
  }
}

export const callAsset: AssetKind = {
  name: "call",
  stock: null,
  read: (value, name) => (Array.isArray(value) ? asCallList(value, name, "v3") : null),
  write: (call) => [writeCall(call)],
  carrier: {
    goesInTurn: true,
    takesUserArgs: true,
    gasWeight: 4,
    gasToPrepare: ({ args, userArgsRule, fields }) =>
      WORK.prepareCall * (fields === null ? 1 : 2) +
      args.length * WORK.prepareArgumentByte +
      (userArgsRule === null ? 0 : WORK.mergeUserArguments),
    gasToAsk: () => 0,
    callsToSend: () => 1,
    growth: ({ userArgsRule, fields }) =>
      (fields === null ? 150 : INJECTED_BYTES) + (userArgsRule === null ? 0 : BUDGETED_USER_BYTES),
    gasToSend: (parcel) =>
      WORK.sendParcel + FEE.call + (parcel.gas || leastGas(parcel)) + (parcel.args.length + 256) * FEE.argumentByte,

    prepare(parcel, claimant) {
      if (parcel.toClaimer) parcel.contract = claimant.accountId;
      const reason = whyReceiverIsBanned(parcel.contract, parcel.method);
      if (reason !== null) {
        throw new LinkdropError("CallNotAllowed", { receiver_id: parcel.contract, method_name: parcel.method, reason });
      }
      parcel.gas = leastGas(parcel);
      parcel.createsAccount = createsAccount(parcel);
      if (!claimant.isPreview) buildArguments(parcel, claimant);
    },

    send(parcel, delivery) {
      const { contract, method, args, deposit, gas } = parcel;
      parcel.args = "";
      // An earlier call may have taken long enough for the receiver to become a token that is held here.
      if (whyReceiverIsBanned(contract, method) !== null || !delivery.spend(deposit)) return null;
      const promise = withCall(NearPromise.new(contract), method, args, deposit, gas);
      return deposit > 0n ? withRefundTo(promise, delivery.payer) : promise;
    },
    gasBurnt: ({ gas, createsAccount }) =>
      FEE.call + (createsAccount ? BURN.trustedRoot + BURN.newAccount : Math.min(gas, BURN.mostForCall)),
    judge(parcel, resultIndex, delivery) {
      const answer = promiseOutcome(resultIndex, parcel.createsAccount ? 5 : 0);
      if (answer === null) return "failed";
      if (!parcel.createsAccount || answer !== "false") return "delivered";
      delivery.recover(parcel.deposit);
      return "returned";
    },
    report: ({ contract, method, deposit, attachedGas }) => [
      { receiver_id: contract, method_name: method, attached_deposit: `${deposit}`, attached_gas: `${attachedGas}` },
    ],
  },
};
