export const LIMITS = {
  /** Links added, or links shown, by one call. */
  keysPerCall: 100,
  keysPerDeletion: 255,
  /** Drops made, or looked up by id, in one batch. */
  dropsPerCall: 50,
  usesPerKey: 1_000_000,
  /** Entries of `asset_data`, or of `fc.methods`. The drops of a batch share this limit. */
  useGroups: 1000,
  /** Each function call counts as one. */
  assetsPerUse: 20,
  tokenContractsPerDrop: 20,
  passwordsPerKey: 1000,
  /** The most that `moves_per_key` may be. */
  movesPerKey: 100,
  approvalsPerKey: 4,
  /** The owner is the tenth, and markets need not accept a payout to more than ten accounts. */
  royaltyReceivers: 9,
  /** Claims of one link that may overlap. */
  claimsInFlight: 100,
  /** The most that `max_tries` may be. */
  callTries: 10,
  /** How often each use can pay to register its claimer with a token, unless `max_tries` is more. */
  registrationTries: 3,
  /** How many of a drop's first groups of uses a sale checks for expiry and stock. */
  groupsCheckedBySale: 50,
  /** How many of a drop's links a lookup by `<drop id>:<key id>` reads. */
  keySearchDepth: 3000,
  /** Accounts added to or removed from a sale's list by one call. */
  accountsPerCall: 500,
  /** NFTs in one withdrawal. */
  tokensPerWithdrawal: 35,
  /** How far from the top NFT a withdrawal by id looks. */
  tokenSearchDepth: 1000,
  dropIdBytes: 64,
  tokenIdBytes: 256,
  methodNameBytes: 256,
  fieldPathBytes: 128,
  fieldPathDepth: 8,
  dropMetadataBytes: 100_000,
  funderMetadataBytes: 100_000,
  keyMetadataBytes: 2000,
  /** As JSON. */
  tokenMetadataBytes: 4000,
  /** The `msg` of `nft_approve` and `nft_transfer_call`. */
  messageBytes: 16_384,
  callArgumentBytes: 200_000,
  /** Longer call arguments take a claimer's input through markers only. */
  mergedArgumentBytes: 4096,
  userArgumentBytes: 16_384,
  requiredTeraGas: 300,
  prohibitedMethods: 100,
  trustedRoots: 8,
  /** Accounts that a private deployment lists. */
  funders: 100,
} as const;

/** Gas that is enough for a call at the limits above, with plain keys. Unused gas is refunded. */
export const TERA_GAS_FOR = { createDrop: 300, addKeys: 300, deleteKeys: 300, withdrawal: 300, other: 100 } as const;
