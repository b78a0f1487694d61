import { ANY, rulesText, TRIAL_LIMITS, type WireRules } from "../../contracts/trial/wire";
import { formatNear, parseNear, type NearAmount } from "../amounts";
import { LinkdropError } from "../errors";
import { isObject } from "../json";
import { checkAccountId, isAccountId } from "../near/account-id";

/** What a funder asks for. It is plain JSON. */
export interface TrialTerms {
  contracts: {
    contractId: string;
    /** `"*"`, the default, is any method. */
    methods?: readonly string[] | "*";
    /** The most that one call may attach. Nothing by default; `"*"` is no limit. */
    maxDeposit?: NearAmount;
  }[];
  startingBalance: NearAmount;
  /** How much must be spent before the holder may keep the account. */
  spend: NearAmount;
  /** Paid to the funder at the exit. */
  repay?: NearAmount;
  /** Gets the repayment and may release a holder. The signer by default. */
  repayTo?: string;
  /** The most that the trial key may burn on gas. */
  gasAllowance?: NearAmount;
}

export interface AllowedContract {
  contractId: string;
  methods: string[] | "*";
  /** Null is no limit. */
  maxDeposit: bigint | null;
}

export interface TrialRules {
  contracts: AllowedContract[];
  startingBalance: bigint;
  spend: bigint;
  repay: bigint;
  funderId: string;
}

const MILLI_NEAR = 10n ** 21n;
const DEFAULT_GAS_ALLOWANCE = 250n * MILLI_NEAR;
/** Buys the gas of an ordinary call and of the exit. Most of it comes back. */
const GAS_HEADROOM = 100n * MILLI_NEAR;
/** The contract cannot see the gas that the app burns, so a call burns several times what counts. */
const BURNT_PER_COUNTED = { lightApp: 3n, heavyApp: 10n };
/** Deposits so small that it would take more calls than this to reach the floor are no way to reach it. */
const MOST_CALLS = 100n;
const METHOD_NAME = /^[\w$.-]{1,256}$/;

const refuse = (message: string) => new LinkdropError("InvalidArgument", message);

function readContract({ contractId, methods = ANY, maxDeposit }: TrialTerms["contracts"][number]): AllowedContract {
  checkAccountId(contractId, "The trial's contract");
  const areNames =
    Array.isArray(methods) && methods.every((name) => typeof name === "string" && METHOD_NAME.test(name));
  if (methods !== ANY && !(areNames && methods.length > 0)) {
    throw refuse(`The methods of ${contractId} must be "*", or a list of names made of letters, digits and _ $ . -`);
  }
  return {
    contractId,
    methods: methods === ANY ? ANY : [...methods],
    maxDeposit: maxDeposit === ANY ? null : parseNear(maxDeposit ?? "0 NEAR"),
  };
}

/** Checks the terms, and refuses those under which a holder could never reach the exit. */
export function checkTerms(terms: TrialTerms, creatorId?: string): { rules: TrialRules; gasAllowance: bigint } {
  if (!Array.isArray(terms.contracts) || terms.contracts.length === 0 || !terms.contracts.every(isObject)) {
    throw refuse("A trial needs a list of at least one contract that it may call.");
  }
  const rules: TrialRules = {
    contracts: terms.contracts.map(readContract),
    startingBalance: parseNear(terms.startingBalance),
    spend: parseNear(terms.spend),
    repay: parseNear(terms.repay ?? "0 NEAR"),
    funderId: checkAccountId(terms.repayTo ?? creatorId, "The account to repay"),
  };
  const { contracts, startingBalance, spend, repay } = rules;
  if (spend === 0n) throw refuse("A trial with nothing to spend would be over before its first call.");
  if (startingBalance < spend + repay + GAS_HEADROOM) {
    const least = formatNear(spend + repay + GAS_HEADROOM);
    throw refuse(
      `The starting balance must be at least ${least}: what is to be spent, the repayment, and ${formatNear(GAS_HEADROOM)} to buy gas with.`,
    );
  }
  const bytes = rulesText(toWireRules(rules)).length;
  if (bytes > TRIAL_LIMITS.ruleBytes) {
    throw refuse(`The rules take ${bytes} bytes, and the limit is ${TRIAL_LIMITS.ruleBytes}. List fewer methods.`);
  }

  const spendsOnDeposits = contracts.some(({ maxDeposit }) => maxDeposit === null || maxDeposit * MOST_CALLS >= spend);
  const spentOnGas = spendsOnDeposits ? 0n : spend;
  const needed = GAS_HEADROOM + spentOnGas * BURNT_PER_COUNTED.lightApp;
  const ample = GAS_HEADROOM + spentOnGas * BURNT_PER_COUNTED.heavyApp;
  const available = startingBalance - repay;
  const usual = ample > DEFAULT_GAS_ALLOWANCE ? ample : DEFAULT_GAS_ALLOWANCE;
  const gasAllowance =
    terms.gasAllowance === undefined ? (usual < available ? usual : available) : parseNear(terms.gasAllowance);
  if (gasAllowance < needed || available < needed) {
    const reason = spendsOnDeposits
      ? "to buy the gas of a call and of the exit"
      : `since ${formatNear(spend)} must be spent on gas alone, and only part of the gas counts`;
    throw refuse(
      `The gas allowance, and the starting balance less the repayment, must be at least ${formatNear(needed)} ${reason}.`,
    );
  }
  return { rules, gasAllowance };
}

export function toWireRules({ contracts, startingBalance, spend, repay, funderId }: TrialRules): WireRules {
  return {
    contracts: contracts.map(({ contractId }) => contractId).join(","),
    amounts: contracts.map(({ maxDeposit }) => maxDeposit ?? ANY).join(","),
    methods: contracts.map(({ methods }) => (methods === ANY ? ANY : methods.join(":"))).join(","),
    funder: funderId,
    repay: `${repay}`,
    floor: `${startingBalance - spend}`,
    starting_balance: `${startingBalance}`,
  };
}

export const isDecimal = (value: unknown): value is string => typeof value === "string" && /^\d{1,39}$/.test(value);

/** Reads rules from a contract or a drop, in either encoding. Null if they are anything else. */
export function fromWireRules(wire: unknown, defaultStartingBalance: unknown): TrialRules | null {
  if (!isObject(wire)) return null;
  const field = (name: keyof WireRules) => {
    const value = wire[`|kP|${name}`] ?? wire[name];
    return typeof value === "string" ? value.replace(/\|kS\|$/, "") : undefined;
  };
  const [ids = [], amounts = [], methods = []] = (["contracts", "amounts", "methods"] as const).map((name) =>
    field(name)?.split(","),
  );
  const [funderId, floor, repay = "0"] = [field("funder"), field("floor"), field("repay")];
  const start = field("starting_balance") ?? defaultStartingBalance;
  if (!isAccountId(funderId) || !isDecimal(floor) || !isDecimal(repay) || !isDecimal(start)) return null;
  if (ids.length !== amounts.length || ids.length !== methods.length) return null;
  if (!amounts.every((amount) => amount === ANY || isDecimal(amount))) return null;

  const contracts = ids.map((contractId, index): AllowedContract => {
    const [amount = "0", names = ""] = [amounts[index], methods[index]];
    return {
      contractId,
      methods: names === ANY ? ANY : names.split(":"),
      maxDeposit: amount === ANY ? null : BigInt(amount),
    };
  });
  const spend = BigInt(start) - BigInt(floor);
  return {
    contracts: contracts.filter(({ contractId }) => isAccountId(contractId)),
    startingBalance: BigInt(start),
    spend: spend > 0n ? spend : 0n,
    repay: BigInt(repay),
    funderId,
  };
}
