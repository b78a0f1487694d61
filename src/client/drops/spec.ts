// How a drop and its links are described. All of it is plain JSON, so it can be kept in a file.
import type { UserArgsRule } from "../../contracts/linkdrop/wire/index";
import type { GasAmount, NearAmount, TokenAmount } from "../amounts";

/** A `Date`, or ISO 8601 text with its zone: "2027-03-01T00:00:00Z". */
export type Moment = Date | string;

/** Where in the arguments the contract writes each fact. A dot descends into an object. */
export interface InjectSpec {
  accountId?: string;
  dropId?: string;
  keyId?: string;
  funderId?: string;
}

export type CallSpec = ({ receiverId: string; toClaimer?: never } | { toClaimer: true; receiverId?: never }) & {
  method: string;
  /** An object, or JSON text, which keeps large numbers exact. */
  args?: object | string;
  deposit?: NearAmount;
  /** By default, a share of the gas that the claim does not need. */
  gas?: GasAmount;
  inject?: InjectSpec;
  /** How a claimer's arguments are combined with these. By default they are ignored. */
  userArgs?: UserArgsRule;
};

export interface TokenSpec {
  contractId: string;
  /** What the token burns in one call. By default it is measured on the transfers that stock the drop. */
  gas?: GasAmount;
}

export interface FtSpec extends TokenSpec {
  amount: TokenAmount;
  /** What registering an account with the token costs. It is needed, and used, only if the token does not say. */
  registrationCost?: NearAmount;
}

export interface AssetsSpec {
  near?: NearAmount;
  fts?: FtSpec[];
  /** One token for each entry. */
  nfts?: TokenSpec[];
  calls?: CallSpec[];
}

export interface RulesSpec {
  opensAt?: Moment;
  expiresAt?: Moment;
  /** The least time between two uses of a link. */
  throttleSeconds?: number;
  /** One more use opens each time this has passed since `opensAt`. */
  intervalSeconds?: number;
  only?: "existing-account" | "new-account";
  /** New accounts are made under this one instead of the contract's root. */
  rootAccountId?: string;
  /** Facts to add to the root's `create_account`. */
  rootInject?: InjectSpec;
  /** The NEAR is for new accounts only: a claim into an existing one returns it to the funder. */
  nearOnlyForNewAccounts?: boolean;
  /** No call is made unless the claiming account exists. */
  proveAccount?: boolean;
  /** A call that fails may be tried again, up to this many times in all. Each try's deposit is paid beforehand. */
  maxTries?: number;
}

/** A use with no assets delivers nothing, like a ticket's admission. */
export interface UseSpec extends AssetsSpec, RulesSpec {
  /** How many uses in a row are like this. 1 by default. */
  times?: number;
}

export interface SaleTermsSpec {
  price?: NearAmount;
  maxLinks?: number;
  opensAt?: Moment;
  endsAt?: Moment;
  /** Sends each payment to the funder's wallet instead of their balance in the contract. */
  payOutAtOnce?: boolean;
}

export interface SaleSpec extends SaleTermsSpec {
  allowlist?: string[];
  blocklist?: string[];
}

export interface NftLinksSpec {
  title?: string;
  description?: string;
  /** The address of a picture. */
  media?: string;
  /** Each account's share of a sale, in parts of 10,000. The rest is the owner's. */
  royalties?: Record<string, number>;
}

export interface DropOptions {
  metadata?: string;
  /** The gas that each link is funded for. By default, enough for every wallet; "lean" is the least that works. */
  claimGas?: GasAmount | "lean";
  extraAllowance?: NearAmount;
  /** How often each link's holder may move it to a new key, up to 100. Each move's gas is paid beforehand. */
  movesPerLink?: number;
  /** Makes the links NFTs, which accounts can own and markets can sell. `movesPerLink` is then 1 by default. */
  asNfts?: NftLinksSpec;
  sale?: SaleSpec;
  /** Accounts that may add links, besides the funder. */
  coFunders?: string[];
  /** By default the drop and its counts stay until it is refunded. */
  deleteWhenEmpty?: boolean;
  /** Sends the funder their balance when their last drop is gone. */
  autoWithdraw?: boolean;
}

/** One kind of use, or a list of uses, for which the rules given beside it are the defaults. */
export type DropSpec = DropOptions &
  ((UseSpec & { uses?: never }) | (RulesSpec & { uses: UseSpec[] } & { [Name in keyof AssetsSpec | "times"]?: never }));

export interface PasswordSpec {
  password?: string;
  /** The uses that the password guards, counted from 1. All of them by default. */
  passwordUses?: number[];
}

/** A `KeyPair` will do. Its secret is never read. */
export interface LinkSpec extends PasswordSpec {
  publicKey: string;
  /** The one account that may claim it. */
  recipientId?: string;
  /** In a drop with `asNfts`: its first owner. Whoever has its secret can still claim it. */
  ownerId?: string;
  /** Added to this link's NEAR. Only in a one-use drop that names `near`, which may be "0 NEAR". */
  extraNear?: NearAmount;
  /** Added to each use that gives the token. Only the funder can give these. */
  extraFts?: { contractId: string; amount: TokenAmount }[];
  metadata?: string;
}
