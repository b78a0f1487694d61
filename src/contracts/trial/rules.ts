import { type Args, asAccountId, asAmount, isGiven } from "../shared/args";
import { invalidArgument, limitExceeded } from "../shared/errors";
import { utf8Encode } from "../shared/native";
import { unwrapped } from "./keypom-encoding";
import { ANY, rulesText, TRIAL_LIMITS, type WireRules } from "./wire";

/** If the rules name no starting balance, they get `balance`. */
export function readRules(args: Args, balance: bigint): WireRules {
  const list = (name: string): string => {
    const value = unwrapped(args, name);
    if (typeof value === "string" && utf8Encode(value) === value && !value.includes("\n")) return value;
    throw invalidArgument(name, "one line of ASCII text", value);
  };
  const amount = (name: string, fallback?: bigint): string => {
    const value = unwrapped(args, name);
    return `${isGiven(value) || fallback === undefined ? asAmount(value, name) : fallback}`;
  };
  const rules = {
    contracts: list("contracts"),
    amounts: list("amounts"),
    methods: list("methods"),
    funder: asAccountId(unwrapped(args, "funder"), "funder"),
    repay: amount("repay", 0n),
    floor: amount("floor"),
    starting_balance: amount("starting_balance", balance),
  };
  const bytes = rulesText(rules).length;
  if (bytes > TRIAL_LIMITS.ruleBytes) throw limitExceeded("rules", TRIAL_LIMITS.ruleBytes, bytes);
  checkLists(rules);
  return rules;
}

function checkLists(rules: WireRules): void {
  const contracts = rules.contracts.split(",");
  const amounts = rules.amounts.split(",");
  if (amounts.length !== contracts.length || rules.methods.split(",").length !== contracts.length) {
    throw invalidArgument("contracts", "as many entries as amounts and methods have", rules.contracts);
  }
  // Keypom's client adds an empty name on a network that has no mapping contract. It allows nothing.
  for (const contract of contracts) if (contract !== "") asAccountId(contract, "contracts");
  for (const amount of amounts) if (amount !== ANY) asAmount(amount, "amounts");
}
