import { NearPromise } from "near-sdk-js";
import { toGgasRoundingUp } from "../../shared/context";
import { type ByteString, promiseOutcome, utf8Decode } from "../../shared/native";
import { withCall, withRefundTo } from "../../shared/promises";
import { LinkdropError } from "../errors";
import { ATTACHED, BURN, FEE, WORK } from "../gas";
import type { Asset } from "../state/assets";
import { type Claim, payerOfClaim } from "../state/claims";
import { changeRole } from "../state/contract-roles";
import { settings } from "../state/settings";
import { type CallV3, LIMITS } from "../wire";
import { combine, injectClaim, toJson, writeFields } from "./call-arguments";
import { callNotAllowed, whyReceiverIsBanned } from "./call-policy";
import { type AssetKind, spendDeposit } from "./kind";
import { asCallList } from "./parse-calls";

/** The four injected values at their longest, each with its path written twice. */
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

/** When such a call answers `false`, the account was not made and the deposit is on its way back. */
function createsAccount({ method, contract }: Asset): boolean {
  return (
    (method === "create_account" || method === "create_account_advanced") && settings().trustedRoots.includes(contract)
  );
}

/** A drop counts as a caller of the receivers that it names. Of a claimer, each claim does while it is in flight. */
export function callsItsClaimer({ countsAsCaller, toClaimer }: Asset): boolean {
  return countsAsCaller && toClaimer === true;
}

function buildArguments(call: Asset, claim: Claim, userArgs: ByteString | null): void {
  const members = combine(call.args, userArgs, call.userArgsRule);
  call.args = toJson(injectClaim(members, call.fields, claim));
  call.fields = null;
  // The calls that set the new account up go to the claimer, so the two must be the same account.
  const setsUpAccount = call.createsAccount && claim.assets.some((asset) => asset.toClaimer);
  if (setsUpAccount && members.get("new_account_id") !== `"${claim.accountId}"`) {
    throw new LinkdropError("InvalidUserArgs", { reason: "new_account_id is not the claiming account" });
  }
}

export const callAsset: AssetKind = {
  name: "call",
  stock: null,
  read: (value, name) => (Array.isArray(value) ? asCallList(value, name, "v3") : null),
  write: (call) => [writeCall(call)],
  delivery: {
    prepare(call, claim, userArgs) {
      if (call.toClaimer) call.contract = claim.accountId;
      const isSettled = call.countsAsCaller && !call.toClaimer;
      const reason = isSettled ? null : whyReceiverIsBanned(call.contract, call.method);
      if (reason !== null) throw callNotAllowed(call, reason);
      call.gas = leastGas(call);
      call.createsAccount = createsAccount(call);
      if (userArgs !== null) buildArguments(call, claim, userArgs[call.index] ?? null);
    },
    take(call) {
      if (callsItsClaimer(call)) changeRole(call.contract, (role) => role.callers++);
    },
    send(call, claim) {
      const { contract, method, args, deposit, gas } = call;
      call.args = "";
      // Nothing keeps the receiver of a call from the first release from having become a token meanwhile.
      if (!call.countsAsCaller && whyReceiverIsBanned(contract, method) !== null) return null;
      if (!spendDeposit(claim, deposit)) return null;
      const promise = withCall(NearPromise.new(contract), method, args, deposit, gas);
      return deposit > 0n ? withRefundTo(promise, payerOfClaim(claim)) : promise;
    },
    readResult(call, claim, resultIndex) {
      const answer = promiseOutcome(resultIndex, call.createsAccount ? 5 : 0);
      if (answer === null) return "failed";
      if (!call.createsAccount || answer !== "false") return "delivered";
      claim.paidOut -= call.deposit;
      return "returned";
    },
    settle(call) {
      if (callsItsClaimer(call)) changeRole(call.contract, (role) => role.callers--);
    },
    toEvent: ({ contract, method, deposit, attachedGas }) => [
      { receiver_id: contract, method_name: method, attached_deposit: `${deposit}`, attached_gas: `${attachedGas}` },
    ],

    gasToPrepare: (call) =>
      WORK.prepareCall * (call.fields === null ? 1 : 2) +
      call.args.length * WORK.prepareArgumentByte +
      (call.userArgsRule === null ? 0 : WORK.mergeUserArguments),
    mostAddedBytes: ({ userArgsRule, fields }) =>
      (fields === null ? 150 : INJECTED_BYTES) + (userArgsRule === null ? 0 : BUDGETED_USER_BYTES),
    callsToSend: () => 1,
    gasToSend: (call) =>
      WORK.sendAsset + FEE.call + (call.gas || leastGas(call)) + (call.args.length + 256) * FEE.argumentByte,
    gasBurnt: ({ gas, createsAccount }) => FEE.call + gas + (createsAccount ? BURN.newAccount : 0),
    gasWeight: 4,
  },
};
