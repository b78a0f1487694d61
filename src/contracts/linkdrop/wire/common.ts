/** Unsigned decimal digits in quotes: yoctoNEAR, token amounts, gas. */
export type Decimal = string;

/** A bare JSON integer that can exceed 2^53. `JSON.parse` rounds it. */
export type BigNumber = number | bigint;

/** Nanoseconds. Accepted bare or in quotes, and returned bare. */
export type Nanoseconds = BigNumber | Decimal;

export type AccountId = string;

/** `ed25519:<base58>` or `secp256k1:<base58>`. Input without a prefix means ed25519. */
export type PublicKey = string;

export type Hex = string;

/** In arguments an optional field may be absent or null. */
export type Optional<T> = { [Field in keyof T]?: T[Field] | null };

export type Page = Optional<{ from_index: Decimal | number; limit: number }>;

export type NoArgs = Record<string, never>;
