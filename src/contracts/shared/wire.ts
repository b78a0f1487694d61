// The types that every contract's interface is written in. The build turns them into each contract's ABI, with their
// doc comments: docs/compiler.md has the rules.

/** Unsigned decimal digits in quotes: yoctoNEAR, token amounts, gas. */
export type Decimal = string;

export type AccountId = string;

/** `ed25519:<base58>` or `secp256k1:<base58>`. Input without a prefix means ed25519. */
export type PublicKey = string;

/** In arguments an optional field may be absent or null. */
export type Optional<T> = { [Field in keyof T]?: T[Field] | null };

export type Page = Optional<{ from_index: Decimal | number; limit: number }>;

export type NoArgs = Record<string, never>;

export type Method<Args, Result = undefined> = { args: Args; result: Result };

/** What NEP-330 asks a contract to say about itself. */
export interface ContractSourceMetadata {
  version: string;
  link: string | null;
  standards: { standard: string; version: string }[];
  /** Always null, because NEP-330 describes only builds that are made in a Docker image. */
  build_info: null;
}
