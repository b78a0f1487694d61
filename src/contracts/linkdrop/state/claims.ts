// A claim in flight. It is not in storage: it travels as the argument of its callbacks, and so is a stored format too.
import type { Key } from "../../shared/keys";
import type { ByteString } from "../../shared/native";
import type { Outcome } from "../wire";
import type { Asset } from "./assets";

/**
 * How a claim pays or creates the claimer's account, which it does before it sends any token or call.
 * - `transfer` sends the NEAR to an existing account.
 * - `create` makes a sub-account of this contract, with the NEAR.
 * - `pay-root` has a trusted root make the account, with the NEAR as its deposit.
 * - `ask-root` has any other root make the account, with no deposit. A `transfer` follows.
 * - The empty string means that the step is over, or that the claim needs none.
 */
export type FirstStep = "transfer" | "create" | "pay-root" | "ask-root" | "";

/** All that a claim's callbacks need to finish it or undo it. */
export const CLAIM = {
  version: 1,
  key: "" as Key,
  dropId: "" as ByteString,
  dropNumber: 0,
  keyId: 0,
  group: 0,
  useNumber: 1,
  funder: "",
  /** Who paid for this use, or empty if the funder did. */
  buyer: "",
  accountId: "",
  /** The new account's key, or empty if the claimer called `claim`. */
  newKey: "" as Key,

  firstStep: "transfer" as FirstStep,
  /** The NEAR that the first step sends, and what became of it. */
  near: 0n,
  nearOutcome: null as Outcome | null,
  wasCreated: false,
  packedAssets: [] as ByteString[],

  /** All the NEAR of the use. Always: paidEarlier <= paidOut, and paidOut + refund <= escrow. */
  escrow: 0n,
  /** How much of it has left for good, and how much of that left in an earlier claim that gave the use back. */
  paidOut: 0n,
  paidEarlier: 0n,
  /** With `refund_deposit`, the NEAR that goes to the payer's wallet and not to the claimer. */
  refund: 0n,
  isLazy: false,

  /** When the link was last used, before this claim and after it. */
  usedBeforeNs: 0n,
  usedNs: 0n,
  /** In Ggas: what settling the claim may need, and an estimate of what the claim has burnt. */
  settleGas: 0,
  gasSpent: 0,

  /** The parts of `escrow` that the use holds under the same names. */
  spareDeposits: 0n,
  recordDeposit: 0n,
  /** How often its calls may be tried after this. */
  triesLeft: 0,
  /** Set if the use was spent earlier, and this claim collects what did not arrive. It says whose key pays the gas. */
  collectedBy: null as "link" | "account" | null,
  /** In Ggas: the part of `gasSpent`, beyond the first receipt, that is certain. */
  gasBurnt: 0,
  /** Its tokens and calls. A callback gets them as `packedAssets`, and this empty. */
  assets: [] as Asset[],
};

export type Claim = typeof CLAIM;

export function payerOfClaim(claim: Claim): string {
  return claim.buyer || claim.funder;
}
