// Registering this contract with an FT. The token is first asked what that costs and whether it is needed. A v2 FT
// drop does not say what registration costs either, so the same callback makes that drop.
import { near, NearPromise } from "near-sdk-js";
import { type Args, asObject } from "../../shared/args";
import { caller, gasLeft, type Ggas, thisAccount } from "../../shared/context";
import { type ByteString, hasNativeHelpers, parseJson, promiseOutcome, stringifyJson } from "../../shared/native";
import { withRefundTo } from "../../shared/promises";
import { asOtherAccount } from "../amounts";
import { askPrice, askStorageBalance, readIsRegistered, readPrice, withRegistration } from "../assets/registration";
import { Callback, callbackCost, promiseSucceeded } from "../callbacks";
import { LinkdropError } from "../errors";
import { ATTACHED, FEE, requireGas, WORK } from "../gas";
import { addToBalance, charge } from "../ledger/balances";
import { balanceOf, IN_FLIGHT, move, OUTSIDE, receiveDeposit } from "../ledger/ledger";
import { gasToPay, PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { parseCreation } from "../parse";
import type { LinksSpec } from "../parse/specs";
import { namedRegistration } from "../parse/v2";
import { planDrop } from "../plans/drop";
import { requireNotFrozen } from "../state/settings";
import { openDrop, type Registration } from "./create-drop";

/** The token names its price, and could take the payer's whole balance. Half a NEAR is many times the usual price. */
const MOST_REGISTRATION = 500_000_000_000_000_000_000_000n;
/** A generous guess at what making a drop takes: for the drop and its payout, for each link, and for each byte. */
const CREATION_GAS = { drop: 20_000, link: 1100, byte: 0.25 };

/** `args` are those of `create_drop`, or empty to only register. `gas` is what the token gets for the registration. */
const answersCallback = new Callback("resolve_token_terms", {
  version: 1,
  payer: "",
  token: "",
  args: "" as ByteString,
  gas: 7000,
});

const registrationCallback = new Callback("resolve_registration", { version: 1 });

/** What it takes to send the two questions and to start the callback. */
const ASKING_GAS = WORK.finish + 2 * FEE.call + callbackCost(0);

/** The callback carries the deposit and is free to panic: the protocol then returns the deposit to the payer. */
function askToken(token: string, args: ByteString, viewGas: Ggas, gas: Ggas): NearPromise {
  const payer = caller();
  // A plain build cannot name who gets a refund, so there the deposit waits in the balance.
  if (!hasNativeHelpers) addToBalance(payer);
  const deposit = hasNativeHelpers ? near.attachedDeposit() : 0n;
  // It needs no budget, since it gets all the gas that the questions leave.
  const callback = answersCallback.promise({ version: 1, payer, token, args, gas }, 0, deposit);
  return askPrice(token, viewGas)
    .and(askStorageBalance(token, thisAccount(), viewGas))
    .then(withRefundTo(callback, payer));
}

/** The gas that making the drop should not need goes in equal shares to the token's three calls and the callback. */
export function askBeforeCreating(token: string, creation: Args, { keys, extras }: LinksSpec): NearPromise {
  // This refuses a bad price before the token is asked.
  namedRegistration(creation);
  const args = stringifyJson(creation);
  const least = 2 * ATTACHED.tokenView + ATTACHED.ftCall + 2 * PAYOUT_GAS;
  requireGas(ASKING_GAS + args.length * WORK.callbackByte + least);
  const creating =
    CREATION_GAS.drop + (keys.length + extras.length) * CREATION_GAS.link + args.length * CREATION_GAS.byte;
  const share = Math.floor((gasLeft() - ASKING_GAS - (hasNativeHelpers ? creating : gasLeft() / 2)) / 4);
  return askToken(token, args, Math.max(share, ATTACHED.tokenView), Math.max(share, ATTACHED.ftCall));
}

/** The token's three calls share all the gas that this contract does not need. */
export function registerWithToken(args: Args): NearPromise {
  const token = asOtherAccount(args.account_id, "account_id");
  const registering = WORK.resolveCreation + gasToPay(caller()) + FEE.call + callbackCost(WORK.reportFailure);
  const leftOver = requireGas(ASKING_GAS + registering + 3 * ATTACHED.leastToRegister);
  const share = ATTACHED.leastToRegister + Math.floor(leftOver / 3);
  return askToken(token, "", share, share);
}

/** What the token says that registration costs, or else what the payer names. */
function registrationCost(token: string, named: bigint | null): bigint {
  const cost = readPrice(0) ?? named;
  if (cost !== null && cost <= MOST_REGISTRATION) return cost;
  const reason =
    cost === null
      ? "storage_balance_bounds gave no minimum. Attach more gas if the token is slow, or name the price"
      : "its registration would cost over 0.5 NEAR";
  throw new LinkdropError("TokenNotReady", { contract_id: token, reason });
}

function ownRegistration(token: string, payer: string, cost: bigint, gas: Ggas): Registration {
  const send = () => {
    // If it fails, the deposit goes to the payer and not back here.
    move(IN_FLIGHT, OUTSIDE, cost);
    return withRefundTo(withRegistration(NearPromise.new(token), thisAccount(), cost, gas), payer);
  };
  return { cost, send };
}

/** If a token says that this contract is not registered but names no price, the deposit is taken as the price. */
function priceFromDeposit(deposit: bigint): bigint | null {
  return deposit > 0n && promiseOutcome(1, 4) === "null" ? deposit : null;
}

export function resolveTokenTerms(input: ByteString): NearPromise | string | boolean {
  const { payer, token, args, gas } = answersCallback.read(input);
  const isRegistered = readIsRegistered(1);
  const deposit = receiveDeposit(balanceOf(payer));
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
  charge(payer, IN_FLIGHT, cost);
  returnExcess(payer, deposit, cost);
  if (isRegistered) return true;
  const registration = ownRegistration(token, payer, cost, gas).send();
  return registration.then(registrationCallback.promise({ version: 1 }, WORK.reportFailure));
}

export function resolveRegistration(): boolean {
  return promiseSucceeded();
}
