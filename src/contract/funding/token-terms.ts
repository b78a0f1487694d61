// A v2 FT drop does not say what registration costs, so the token is asked first, and a callback makes the drop.
import { near, NearPromise } from "near-sdk-js";
import { type Args, asObject } from "../../chain/args";
import { caller, gasLeft, thisAccount } from "../../chain/context";
import {
  type ByteString,
  hasNativeHelpers,
  parseJson,
  parseUnsigned,
  promiseOutcome,
  stringifyJson,
} from "../../chain/native";
import { withCall, withRefundTo } from "../../chain/promises";
import { askStorageBalance, heardRegistered, withRegistration } from "../assets/ft";
import { Callback, callbackCost, promiseSucceeded } from "../callbacks";
import { LinkdropError } from "../errors";
import { ATTACHED, FEE, requireGas, WORK } from "../gas";
import { charge, takeDeposit } from "../money/accounts";
import { addToBalance, PAYOUT_GAS, returnExcess } from "../money/payouts";
import { parseCreation } from "../parse";
import { asOtherAccount } from "../parse/amounts";
import { changeLedger } from "../state/ledger";
import { requireNotFrozen } from "../state/settings";
import { openDrop, type Preparation } from "./create-drop";
import { planDrop } from "./plan-drop";

const MAX_BOUNDS_BYTES = 200;
/** Half a NEAR, many times the usual price. The token names it, and could otherwise take the payer's whole balance. */
const MOST_REGISTRATION = 500_000_000_000_000_000_000_000n;
const QUESTIONS_GAS = 2 * (FEE.call + ATTACHED.tokenView);

/** Without `args` it only registers the contract. */
const termsCallback = new Callback("resolve_token_terms", { version: 1, payer: "", token: "", args: "" as ByteString });

/** The callback carries the deposit and is free to panic: the protocol then returns the deposit to the payer. */
export function askTokenTerms(token: string, creation: Args | null): NearPromise {
  const payer = caller();
  const args = creation === null ? "" : stringifyJson(creation);
  const reserved = WORK.finish + QUESTIONS_GAS + callbackCost(args.length * WORK.carriedByte);
  requireGas(reserved + 2 * PAYOUT_GAS + ATTACHED.storageDeposit);
  // A plain build cannot name who gets a refund, so there the deposit waits in the balance.
  if (!hasNativeHelpers) addToBalance(payer);
  const deposit = hasNativeHelpers ? near.attachedDeposit() : 0n;
  const callback = termsCallback.promise({ version: 1, payer, token, args }, gasLeft() - reserved, deposit);
  return withCall(NearPromise.new(token), "storage_balance_bounds", "{}", 0n, ATTACHED.tokenView)
    .and(askStorageBalance(token, thisAccount()))
    .then(withRefundTo(callback, payer));
}

function heardRegistrationCost(token: string): bigint {
  const bounds = parseJson(promiseOutcome(0, MAX_BOUNDS_BYTES) ?? "") as { min?: unknown } | null | undefined;
  const cost = typeof bounds?.min === "string" ? parseUnsigned(bounds.min) : null;
  if (cost !== null && cost <= MOST_REGISTRATION) return cost;
  const reason = cost === null ? "storage_balance_bounds gave no minimum" : "its registration costs over 0.5 NEAR";
  throw new LinkdropError("TokenNotReady", { contract_id: token, reason });
}

function ownRegistration(token: string, payer: string, cost: bigint): Preparation {
  const start = () => {
    // If it fails, the deposit goes to the payer and not back here.
    changeLedger().owed -= cost;
    return withRefundTo(withRegistration(NearPromise.new(token), thisAccount(), cost), payer);
  };
  return { cost, start };
}

const registrationCallback = new Callback("resolve_registration", { version: 1 });

export function resolveTokenTerms(input: ByteString): NearPromise | string | boolean {
  const { payer, token, args } = termsCallback.read(input);
  const cost = heardRegistrationCost(token);
  const registration = heardRegistered(1) ? null : ownRegistration(token, payer, cost);
  const deposit = takeDeposit(payer);
  if (args !== "") {
    requireNotFrozen();
    const { drop, links } = parseCreation(asObject(parseJson(args), "arguments"), cost);
    return openDrop(planDrop(drop, payer), links, deposit, registration);
  }
  charge(payer, registration?.cost ?? 0n, "InsufficientDeposit");
  returnExcess(payer, deposit, registration?.cost ?? 0n);
  return registration?.start().then(registrationCallback.promise({ version: 1 }, WORK.reportFailure)) ?? true;
}

export function resolveRegistration(): boolean {
  return promiseSucceeded();
}

export function registerWithToken(args: Args): NearPromise {
  return askTokenTerms(asOtherAccount(args.account_id, "account_id"), null);
}
