import type { Decimal } from "../../shared/wire";

export type { AccountId, Decimal, NoArgs, Optional, Page, PublicKey } from "../../shared/wire";

/** A bare JSON integer that can exceed 2^53. `JSON.parse` rounds it. */
export type BigNumber = number | bigint;

/** Nanoseconds. Accepted bare or in quotes, and returned bare. */
export type Nanoseconds = BigNumber | Decimal;

export type Hex = string;
