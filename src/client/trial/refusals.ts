import type { TrialErrorCode } from "../../contracts/trial/wire";
import { formatNear } from "../amounts";
import { LinkdropError, type Facts } from "../errors";
import { isDecimal } from "./rules";

/** Refusals of the contract, and two that only a client can see. */
export type TrialRefusalCode = TrialErrorCode | "TrialOutOfGas" | "NotATrial";

const yocto = (fact: unknown) => (isDecimal(fact) ? BigInt(fact) : 0n);
const held = (fact: unknown) => formatNear(yocto(fact), { places: 5 });
const needed = (amount: bigint) => formatNear(amount, { places: 5, round: "up" });

const SENTENCES = {
  NotATrial: ({ account_id }) => `${account_id} is not a trial account.`,
  ActionNotAllowed: () => "A trial account can only call contracts. It cannot send NEAR or change its keys.",
  ContractNotAllowed: ({ contract_id }) => `This trial account may not call ${contract_id}.`,
  MethodNotAllowed: ({ contract_id, method }) => `This trial account may not call ${method} on ${contract_id}.`,
  DepositTooHigh: ({ method, deposit, limit }) =>
    `This trial account may attach at most ${formatNear(yocto(limit))} to ${method}, not ${formatNear(yocto(deposit))}.`,
  BalanceTooLow: (facts) =>
    `This trial account has ${held(facts.balance)} and needs ${needed(yocto(facts.needed))}, counting what it keeps for the exit.`,
  TrialOutOfGas: ({ allowance, funder }) =>
    `This trial account may spend ${held(allowance)} more on gas, too little for this call and the exit. ${funder} can end the trial early.`,
  TrialOver: () => "The trial is over. Take the account over to keep using it.",
  FloorNotReached: ({ current_floor, floor }) =>
    `The account can be taken over once ${needed(yocto(current_floor) - yocto(floor))} more has been spent in the app.`,
  CannotRepay: ({ balance, repay }) =>
    `The account has ${held(balance)} and must repay ${needed(yocto(repay))}. Send it the rest, and a little for gas.`,
  TrialKeyReused: () => "The account needs a new key of your own, since whoever made the link knows this one.",
} satisfies Partial<Record<TrialRefusalCode, (facts: Facts) => string>>;

type Explained = keyof typeof SENTENCES;

/** A class of its own, since an app may fail with one of the same codes. */
class TrialRefusal extends LinkdropError {}

export const trialRefusal = (code: Explained, facts: Facts = {}): LinkdropError =>
  new TrialRefusal(code, SENTENCES[code](facts), facts);

/** Whether the trial's rules or means stopped a call, as opposed to the app or the network. */
export const isTrialRefusal = (error: unknown): error is LinkdropError => error instanceof TrialRefusal;

/** Gives the contract's refusals the same words as the client's. */
export const inPlainWords = (error: LinkdropError): LinkdropError =>
  Object.hasOwn(SENTENCES, error.code) ? trialRefusal(error.code as Explained, error.facts) : error;
