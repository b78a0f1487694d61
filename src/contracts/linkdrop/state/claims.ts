import type { Key } from "../../shared/keys";
import type { ByteString } from "../../shared/native";
import { Callback } from "../callbacks";
import type { Outcome } from "../wire";

/**
 * A claim's first step, which the parcels wait for. `create` makes a sub-account directly. `pay-root` gives a trusted
 * root the NEAR. `ask-root` gives any other root nothing, and a `transfer` follows. Empty once the step is over.
 */
export type Opening = "transfer" | "create" | "pay-root" | "ask-root" | "";

/** A claim in flight: all that its callbacks need to finish it or undo it. */
export const CLAIM = {
  version: 1,
  key: "" as Key,
  dropId: "" as ByteString,
  dropNumber: 0,
  keyId: 0,
  group: 0,
  useNumber: 1,
  funder: "",
  buyer: "",
  accountId: "",
  newKey: "" as Key,

  opening: "transfer" as Opening,
  /** What the first step carries, and how that went. */
  near: 0n,
  nearOutcome: null as Outcome | null,
  wasCreated: false,
  parcels: [] as ByteString[],

  /** The use's NEAR, how much of it has left, and how much of that had left in an earlier try. */
  escrow: 0n,
  paidOut: 0n,
  paidEarlier: 0n,
  /** With `refund_deposit`, the NEAR that goes to the payer's wallet instead. */
  refund: 0n,
  isLazy: false,

  /** The link's time of last use, before this claim and after. */
  usedBeforeNs: 0n,
  usedNs: 0n,
  /** In Ggas. */
  settleGas: 0,
  gasSpent: 0,
};

export type Claim = typeof CLAIM;

export const claimCallback = new Callback("resolve_claim", CLAIM);
