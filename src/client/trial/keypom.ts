import { decodeCodeHash } from "./code";
import { trialLoader } from "./loader";
import { checkTerms, toWireRules, type TrialTerms } from "./rules";

/** Keypom's client adds this to the starting balance, for the storage of its own contract. */
const KEYPOM_STORAGE_DEPOSIT = 3n * 10n ** 23n;

/**
 * A claimer can only fill markers in arguments of over 4,096 bytes. In shorter ones, Keypom's `UserPreferred` rule
 * would let them add a full-access key. Each of these bytes takes four characters there.
 */
const PADDING = new Uint8Array(1024).fill(255);

export interface KeypomTrialOptions {
  contractBytes: number[];
  startingBalanceYocto: string;
  callableContracts: string[];
  maxAttachableYoctoPerContract: string[];
  callableMethods: string[][];
  trialEndFloorYocto: string;
  repayAmountYocto: string;
  repayTo: string;
}

/**
 * Arguments for `createTrialAccountDrop` of `@keypom/core` that give its accounts our trial contract. Change none of
 * them afterwards: the rules that count are the ones inside `contractBytes`.
 */
export function keypomTrialOptions(terms: TrialTerms & { repayTo: string; codeHash: string }): KeypomTrialOptions {
  const { rules, gasAllowance } = checkTerms(terms);
  const wire = toWireRules({ ...rules, startingBalance: rules.startingBalance + KEYPOM_STORAGE_DEPOSIT });
  return {
    contractBytes: [...trialLoader(decodeCodeHash(terms.codeHash), wire, { gasAllowance, padding: PADDING })],
    startingBalanceYocto: `${rules.startingBalance}`,
    callableContracts: wire.contracts.split(","),
    maxAttachableYoctoPerContract: wire.amounts.split(","),
    callableMethods: wire.methods.split(",").map((methods) => methods.split(":")),
    trialEndFloorYocto: `${rules.spend}`,
    repayAmountYocto: wire.repay,
    repayTo: wire.funder,
  };
}
