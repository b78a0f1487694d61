// What the parsers of drops and links produce. Nothing past them knows which shape the funder used.
import type { Ggas } from "../../shared/context";
import type { Key } from "../../shared/keys";
import type { ByteString } from "../../shared/native";
import type { Asset } from "../state/assets";
import type { Details, Drop } from "../state/drops";
import type { Label, Passwords } from "../state/links";
import type { NftTerms } from "../state/movables";
import type { Sale } from "../state/sales";
import type { Use } from "../state/uses";

export type TimeRules = Pick<Use, "startNs" | "endNs" | "throttleNs" | "intervalNs">;

export interface UseSpec {
  uses: number;
  assets: Asset[];
  /** A custom root is given as `root`. */
  rules: Partial<
    TimeRules &
      Pick<
        Use,
        | "onlyMethod"
        | "root"
        | "creationFields"
        | "refundsDeposit"
        | "isNullUse"
        | "isLazy"
        | "provesAccount"
        | "maxTries"
      >
  >;
}

export interface SaleSpec {
  terms: Sale;
  allowlist: string[];
  blocklist: string[];
}

export interface GasSpec {
  /** What every use must ask for. It is an error if a use needs more. */
  exactly: bigint | null;
  /** Without `exactly`, each use asks for what it needs, and for at least this. */
  atLeast: bigint;
  /** Whether links are funded for their `required_gas` alone, and not for the 100 TGas that Meteor attaches. */
  isLean: boolean;
  /** Keypom v2 limits the gas that calls name. The callbacks between them may then take a use past the usual limit. */
  limitsCallsOnly?: boolean;
}

export type TokenGas = [contract: string, gas: Ggas][];

export interface DropSpec {
  /** Null takes the next number. */
  id: ByteString | null;
  groups: UseSpec[];
  gas: GasSpec;
  tokenGas?: TokenGas | null;
  sale: SaleSpec | null;
  details: Details | null;
  nftTerms?: NftTerms | null;
  options: Partial<
    Pick<
      Drop,
      | "stockOwner"
      | "hasV2Stock"
      | "endsWithLastClaim"
      | "survivesLastDeletion"
      | "autoWithdraw"
      | "extraAllowance"
      | "isFromSend"
      | "movesPerKey"
    >
  >;
}

export interface LinkExtras {
  passwords: Passwords | null;
  label: Label | null;
  recipient: string;
  extraNear: bigint;
  extraFts: [contract: string, amount: bigint][];
}

export interface LinksSpec {
  keys: Key[];
  /** One for each key, or none at all. */
  extras: LinkExtras[];
  /** The v3 shape answers `true` and not the drop id. */
  answersTrue: boolean;
  returnsExcess: boolean;
}
