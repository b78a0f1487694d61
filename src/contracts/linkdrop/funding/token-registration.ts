// A v2 FT drop does not say what registration costs, so the token is asked first, and a callback makes the drop.
import { near, NearPromise } from "near-sdk-js";
import { type Args, asObject, isGiven, optional } from "../../shared/args";
import { caller, gasLeft, type Ggas, thisAccount } from "../../shared/context";
import {
  type ByteString,
  hasNativeHelpers,
  parseJson,
  parseUnsigned,
  promiseOutcome,
  stringifyJson,
} from "../../shared/native";
import { withCall, withRefundTo } from "../../shared/promises";
import { askStorageBalance, heardRegistered, withRegistration } from "../assets/ft";
import { Callback, callbackCost, promiseSucceeded } from "../callbacks";
import { LinkdropError } from "../errors";
import { ATTACHED, FEE, requireGas, transferFee, WORK } from "../gas";
import { charge, takeDeposit } from "../ledger/balances";
import { addToBalance, PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { parseCreation } from "../parse";
import { asNear, asOtherAccount } from "../amounts";
import type { LinksSpec } from "../parse/specs";
import { changeLedger } from "../state/totals";
import { requireNotFrozen } from "../state/settings";
import { openDrop, type Preparation } from "./create-drop";
import { planDrop } from "../plans/drop";

const MAX_BOUNDS_BYTES = 200;
/** Half a NEAR, many times the usual price. The token names it, and could otherwise take the payer's whole balance. */
const MOST_REGISTRATION = 500_000_000_000_000_000_000_000n;
/** A generous guess at what making a drop takes: for the drop and its payout, for each link, and for each byte. */
const CREATION_GAS = { drop: 20_000, link: 1100, byte: 0.25 };

/** Without `args` it only registers the contract. `gas` is what the token gets for that. */
const termsCallback = new Callback("resolve_token_terms", {
  version: 1,
  payer: "",
  token: "",
  args: "" as ByteString,
  gas: 7000,
});

const registrationCallback = new Callback("resolve_registration", { version: 1 });

/** The two questions, and the callback but for its own work. */
const ASKING_GAS = WORK.finish + 2 * FEE.call + callbackCost(0);

/** The callback carries the deposit and is free to panic: the protocol then returns the deposit to the payer. */
function askTerms(token: string, args: ByteString, viewGas: Ggas, gas: Ggas): NearPromise {
  const payer = caller();
  // A plain build cannot name who gets a refund, so there the deposit waits in the balance.
  if (!hasNativeHelpers) addToBalance(payer);
  const deposit = hasNativeHelpers ? near.attachedDeposit() : 0n;
  const callbackGas = gasLeft() - ASKING_GAS - 2 * viewGas - args.length * WORK.carriedByte;
  const callback = termsCallback.promise({ version: 1, payer, token, args, gas }, callbackGas, deposit);
  return withCall(NearPromise.new(token), "storage_balance_bounds", "{}", 0n, viewGas)
    .and(askStorageBalance(token, thisAccount(), viewGas))
    .then(withRefundTo(callback, payer));
}

/** The price that the funder of a v2 FT drop names, for a token that does not tell its own. */
export function namedRegistration({ ft }: Args): bigint | null {
  return isGiven(ft) ? optional(asObject(ft, "ft").registration_cost, "ft.registration_cost", asNear) : null;
}

/** The token's three calls and the callback share the gas that the drop should not need. */
export function askBeforeCreating(token: string, creation: Args, { keys, extras }: LinksSpec): NearPromise {
  // Read now, so that a bad price is refused at once.
  namedRegistration(creation);
  const args = stringifyJson(creation);
  const least = 2 * ATTACHED.tokenView + ATTACHED.ftCall + 2 * PAYOUT_GAS;
  requireGas(ASKING_GAS + args.length * WORK.carriedByte + least);
  const creating =
    CREATION_GAS.drop + (keys.length + extras.length) * CREATION_GAS.link + args.length * CREATION_GAS.byte;
  const share = Math.floor((gasLeft() - ASKING_GAS - (hasNativeHelpers ? creating : gasLeft() / 2)) / 4);
  return askTerms(token, args, Math.max(share, ATTACHED.tokenView), Math.max(share, ATTACHED.ftCall));
}

/** The token's three calls share all that this contract does not need. */
export function registerWithToken(args: Args): NearPromise {
  const token = asOtherAccount(args.account_id, "account_id");
  const returningExcess = PAYOUT_GAS - FEE.accountCreation + transferFee(caller());
  const registering = WORK.resolveCreation + returningExcess + FEE.call + callbackCost(WORK.reportFailure);
  const spare = requireGas(ASKING_GAS + registering + 3 * ATTACHED.leastToRegister);
  const share = ATTACHED.leastToRegister + Math.floor(spare / 3);
  return askTerms(token, "", share, share);
}

/** What the token says that registration costs, or else what the payer names. */
function registrationCost(token: string, named: bigint | null): bigint {
  const bounds = parseJson(promiseOutcome(0, MAX_BOUNDS_BYTES) ?? "") as { min?: unknown } | null | undefined;
  const cost = (typeof bounds?.min === "string" ? parseUnsigned(bounds.min) : null) ?? named;
  if (cost !== null && cost <= MOST_REGISTRATION) return cost;
  const reason =
    cost === null
      ? "storage_balance_bounds gave no minimum. Attach more gas if the token is slow, or name the price"
      : "its registration would cost over 0.5 NEAR";
  throw new LinkdropError("TokenNotReady", { contract_id: token, reason });
}

function ownRegistration(token: string, payer: string, cost: bigint, gas: Ggas): Preparation {
  const start = () => {
    // If it fails, the deposit goes to the payer and not back here.
    changeLedger().owed -= cost;
    return withRefundTo(withRegistration(NearPromise.new(token), thisAccount(), cost, gas), payer);
  };
  return { cost, start };
}

/** For a token that knows of storage balances and names no price, the deposit is the price. */
function priceFromDeposit(deposit: bigint): bigint | null {
  return deposit > 0n && promiseOutcome(1, 4) === "null" ? deposit : null;
}

export function resolveTokenTerms(input: ByteString): NearPromise | string | boolean {
  const { payer, token, args, gas } = termsCallback.read(input);
  const isRegistered = heardRegistered(1);
  const deposit = takeDeposit(payer);
  if (args !== "") {
    requireNotFrozen();
    const creation = asObject(parseJson(args), "arguments");
    const cost = registrationCost(token, namedRegistration(creation));
    const hasNoRegistration = cost === 0n && !promiseSucceeded(0) && !promiseSucceeded(1);
    const registration = isRegistered || hasNoRegistration ? null : ownRegistration(token, payer, cost, gas);
    const { drop, links } = parseCreation(creation, cost);
    return openDrop(planDrop(drop, payer), links, deposit, registration);
  }
  const cost = isRegistered ? 0n : registrationCost(token, priceFromDeposit(deposit));
  charge(payer, cost, "InsufficientDeposit");
  returnExcess(payer, deposit, cost);
  if (isRegistered) return true;
  const registration = ownRegistration(token, payer, cost, gas).start();
  return registration.then(registrationCallback.promise({ version: 1 }, WORK.reportFailure));
}

export function resolveRegistration(): boolean {
  return promiseSucceeded();
}
