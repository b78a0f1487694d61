// The trial contract's interface as JSON, and the rules that a client must read as the contract does. It imports
// only types, so a client can bundle it. Its doc comments go into the ABI, and so change the published code's hash.
import type { AccountId, ContractSourceMetadata, Decimal, Method, NoArgs, Optional, PublicKey } from "../shared/wire";

/** Stands for any method, or any amount. */
export const ANY = "*";

/** The rules, in Keypom's shape. Its client sends each entry as `"|kP|name": "value|kS|"`, which is accepted too. */
export interface WireRules {
  /** The contracts that may be called, separated by commas. `amounts` and `methods` have one entry for each. */
  contracts: string;
  /** For each contract, the most that one call may attach. */
  amounts: string;
  /** For each contract, its methods joined by `:`. */
  methods: string;
  funder: AccountId;
  repay: Decimal;
  /** The trial ends once `starting_balance`, less what was spent, is at or below this. */
  floor: Decimal;
  /** An account that sets itself up may leave it out, and starts from its balance. */
  starting_balance: Decimal;
}

export interface RulesView extends WireRules {
  /** `starting_balance` less what was spent. */
  current_floor: Decimal;
}

export interface WireCall {
  methodName: string;
  /** Text is sent as it is, and an object as JSON. */
  args?: string | object;
  /** Arguments that are not text go here instead. */
  argsBase64?: string;
  gas: Decimal;
  deposit?: Decimal;
}

/** Keypom's client writes `|kR|` for `receiverId` and `|kA|` for `type`, and wraps `params` as it does rules. */
export interface WireTransaction {
  receiverId: AccountId;
  actions: { type: "FunctionCall"; params: WireCall }[];
}

export interface TrialKeyInfo {
  required_gas: Decimal;
  yoctoNEAR: "0";
  balance: "0";
  trial_data: { exit: boolean };
}

export interface TrialViewMethods {
  get_rules: Method<NoArgs, RulesView>;
  /** For wallets, which run the exit as if it were a linkdrop's claim. The key is ignored. */
  get_key_information: Method<Optional<{ key: PublicKey }>, TrialKeyInfo>;
  /** Gives the gas of the exit. The key is ignored. */
  get_drop_information: Method<Optional<{ key: PublicKey }>, { required_gas: Decimal }>;
  contract_source_metadata: Method<NoArgs, ContractSourceMetadata>;
}

export interface TrialChangeMethods {
  /**
   * Stores the rules. From another account, they must be the ones that this account was created with.
   * @init
   */
  setup: Method<
    Omit<WireRules, "repay" | "starting_balance"> & Optional<WireRules & { code_hash: string; was_uncapped: boolean }>
  >;
  /** For the account that gets the repayment: ends the trial, with nothing to repay. */
  release: Method<NoArgs>;
  /**
   * Sends the transactions in order, if the rules allow them all. Gives the last call's result.
   * @private
   */
  execute: Method<{ transactions: WireTransaction[] }, unknown>;
  /**
   * The exit: repays the funder, replaces the trial key with a full-access key, and removes this code.
   * @private
   */
  create_account_and_claim: Method<{ new_public_key: PublicKey } & Optional<{ new_account_id: AccountId }>>;
  /** @private */
  callback: Method<{ index: number; deposit: Decimal; transactions: WireTransaction[] | null }, unknown>;
  /** @private */
  report_failure: Method<{ code: string; facts: object }>;
  /** @private */
  finish_exit: Method<NoArgs>;
}

/** A panic's message is the code, a space, and the facts as a JSON object. */
export type TrialErrorCode =
  | "InvalidJson"
  | "InvalidArgument"
  | "InvalidPublicKey"
  | "UnsupportedKey"
  | "LimitExceeded"
  | "Unauthorized"
  | "NotPayable"
  | "NotSetUp"
  | "AlreadySetUp"
  | "ActionNotAllowed"
  | "ContractNotAllowed"
  | "MethodNotAllowed"
  | "DepositTooHigh"
  | "BalanceTooLow"
  | "GasTooLow"
  | "TrialOver"
  | "CallFailed"
  | "FloorNotReached"
  | "CannotRepay"
  | "TrialKeyReused";

/** The trial key may call only these. The contract trusts its own account, so this list must never grow. */
export const TRIAL_KEY_METHODS = "execute,create_account_and_claim";

export const TRIAL_LIMITS = {
  /** This counts all the rules' values together. It keeps an account's storage below 0.02 NEAR. */
  ruleBytes: 1400,
  transactionsPerCall: 8,
  actionsPerTransaction: 8,
  /** A called method's answer is not passed on if it is longer than this. */
  answerBytes: 16_384,
} as const;

/** What each step needs on top of the gas of the calls that it makes, in TGas. */
export const TRIAL_TERA_GAS = { setup: 20, execute: 6, perTransaction: 8, perAction: 2, exit: 20 } as const;

/** What calls must leave in the account beyond the repayment, since the exit's gas is bought at 0.001 NEAR a TGas. */
export const EXIT_RESERVE = 25_000_000_000_000_000_000_000n;

/** What an ordinary call needs beyond its deposit and the repayment: that reserve, the storage, and its own gas. */
export const CALL_RESERVE = 90_000_000_000_000_000_000_000n;

/** The rules as they are stored and sealed. No valid value holds a line break. */
export function rulesText(rules: WireRules): string {
  const { contracts, amounts, methods, funder, repay, floor, starting_balance } = rules;
  return [contracts, amounts, methods, funder, repay, floor, starting_balance].join("\n");
}

/**
 * A seal is the SHA-256 of one of these texts, which a new account has as an ed25519 key with no known secret. `setup`
 * stores rules only in a batch that deletes their seals, so no other rules can ever be stored. There are two because
 * the claimer picks one of the account's keys, and could make it the seal of rules of their own.
 */
export function sealTexts(rules: WireRules): string[] {
  return [`trial seal 1\n${rulesText(rules)}`, `trial seal 2\n${rulesText(rules)}`];
}

export interface BrokenRule {
  code: "ContractNotAllowed" | "MethodNotAllowed" | "DepositTooHigh";
  facts: Record<string, string>;
}

/** A contract may be listed more than once, to give its methods different limits. The most generous entry counts. */
export function ruleBrokenBy(rules: WireRules, receiver: string, method: string, deposit: bigint): BrokenRule | null {
  const contracts = rules.contracts.split(",");
  const amounts = rules.amounts.split(",");
  const methods = rules.methods.split(",");
  let isListed = false;
  let limit = -1n;
  for (let index = 0; index < contracts.length; index++) {
    if (contracts[index] !== receiver) continue;
    isListed = true;
    if (methods[index] !== ANY && !methods[index]?.split(":").includes(method)) continue;
    const amount = amounts[index] === ANY ? deposit : BigInt(amounts[index] ?? 0);
    if (amount > limit) limit = amount;
  }
  const facts: Record<string, string> = { contract_id: receiver, method };
  if (deposit <= limit) return null;
  if (limit < 0n) return { code: isListed ? "MethodNotAllowed" : "ContractNotAllowed", facts };
  facts.deposit = `${deposit}`;
  facts.limit = `${limit}`;
  return { code: "DepositTooHigh", facts };
}
