import type { ErrorCode } from "../contracts/linkdrop/wire/index";
import { formatGas, formatNear } from "./amounts";
import { LinkdropError, type Facts } from "./errors";
import { plainText } from "./text";

/** `{name}` is a fact. `{name:time}`, `{name:near}` and `{name:gas}` show a number in that unit. */
const SENTENCES: Partial<Record<ErrorCode, string>> = {
  UnknownKey: "This link has been used, handed on or taken back, or it never existed.",
  LinkUsedUp: "This link has been used.",
  LinkBusy: "This link is being claimed or moved right now.",
  LinkNotMovable: "This link's funder has not allowed it to be handed on.",
  NoMovesLeft: "This link has been handed on as often as its funder allows.",
  WrongUse: "This link is at use {next}, not at use {expected}.",
  WrongRecipient: "This link is for {recipient_id} only.",
  MethodNotAllowed: "This link can be claimed only with {allowed}.",
  PasswordRequired: "This link needs a password.",
  WrongPassword: "The password is wrong.",
  DropNotStarted: "This link opens at {start_ns:time}.",
  DropExpired: "This link expired at {end_ns:time}.",
  Throttled: "This link can be used again at {next_ns:time}.",
  IntervalNotReached: "This link's next use opens at {next_ns:time}.",
  OutOfStock: "The drop has run out of the tokens of {contract_id}.",
  AccountNotUnderRoot: "The new account must be directly under {root_account_id}, and {new_account_id} is not.",
  RegistrationSpent:
    "Earlier tries have spent what this link had for registering a new account. Claim it to one that exists.",
  NothingToCollect:
    "This link keeps nothing for {account_id}. It may have been collected, or taken back by its funder.",
  GasTooLow: "This needs {required:gas}, and {attached:gas} was attached.",
  UseTooHeavy: "Use {use} would need {needed_gas:gas}, and the limit is {limit:gas}. Spread its assets over more uses.",
  RequiredGasTooLow: "Use {use} needs {needed_gas:gas}, and the drop asks for {required_gas:gas}.",
  InvalidArgument: "{argument} must be {expected}.",
  LimitExceeded: "{argument} is limited to {limit}, and this is {got}.",
  CallNotAllowed: "A link may not call {method_name} on {receiver_id}: {reason}.",
  TokenNotAllowed: "{contract_id} cannot be a token here: {reason}.",
  WrongFunder: "Drop {drop_id} was funded by {funder_id}, not by {expected}, so the tokens went back.",
  FunderNotListed: "This deployment is private, and {account_id} may not fund links on it. Ask its owner, {owner_id}.",
  InsufficientDeposit: "This costs {needed:near}: {account_id} must attach {shortfall:near} more.",
  InsufficientBalance: "{account_id} must add {shortfall:near} to its balance in the contract.",
  Unauthorized: "This is for {allowed} to do, not {caller}.",
  UnknownDrop: "There is no drop {drop_id}.",
  DropIdTaken: "The drop id {drop_id} is taken.",
  DropHasLinks: "Drop {drop_id} already has links, so its tokens' gas can no longer be named.",
  KeyInUse: "{public_key} is already a link.",
  ContractFrozen: "The contract's owner has paused new drops and links.",
  SaleNotStarted: "The sale opens at {start_ns:time}.",
  SaleEnded: "The sale ended at {end_ns:time}.",
  PriceTooHigh: "The sale's price has risen since it was quoted.",
  SoldOut: "The sale has {available} links left, and this asks for {asked}.",
};

function show(fact: unknown, unit: string | undefined): string | null {
  if (typeof fact !== "string" && typeof fact !== "number") return null;
  if (unit === undefined) return `${fact}`;
  if (!/^\d{1,39}$/.test(`${fact}`)) return null;
  if (unit === "time") return new Date(Number(BigInt(fact) / 10n ** 6n)).toJSON();
  return unit === "near" ? formatNear(BigInt(fact)) : formatGas(BigInt(fact));
}

function sentenceFor(code: string, facts: Facts): string | null {
  if (!Object.hasOwn(SENTENCES, code)) return null;
  let hasAllFacts = true;
  const sentence = SENTENCES[code as ErrorCode]?.replace(/\{(\w+):?(\w+)?\}/g, (_, name: string, unit?: string) => {
    const shown = show(facts[name], unit);
    hasAllFacts &&= shown !== null;
    return shown ?? "";
  });
  return hasAllFacts ? (sentence ?? null) : null;
}

function listing(code: string, facts: Facts): string {
  const details = Object.entries(facts).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  const words = code.replace(/(?<=.)[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return `${words}${details.length > 0 ? ` (${details.join(", ")})` : ""}.`;
}

/** The error for a code and facts that came from a contract, in a panic or a refusal. */
export const contractError = (code: string, facts: Facts): LinkdropError =>
  new LinkdropError(code, plainText(sentenceFor(code, facts) ?? listing(code, facts), 1000) ?? "", facts);
