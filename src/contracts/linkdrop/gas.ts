// Gas budgets, in Ggas. Fees are the protocol's. The rest are measurements plus a margin; docs/costs.md has the method.
import { near } from "near-sdk-js";
import { gasLeft, type Ggas, toGas } from "../shared/context";
import { hasNativeHelpers } from "../shared/native";
import { gasTooLow } from "./errors";
import { LIMITS } from "./wire";

/** A plain build starts the engine in every receipt, and runs the native helpers as JavaScript. */
const work = (ggas: Ggas): Ggas => (hasNativeHelpers ? ggas : ggas * 6);

/** What every receipt takes to load the code and reach the method. */
export const RECEIPT = hasNativeHelpers ? 520 : 65_000;

/** The most that the protocol lets a transaction attach. */
export const MOST_PREPAID_GAS: Ggas = 1_000_000;

/** A plain build spends so much on starting that it needs all that the protocol allows. */
export const MOST_REQUIRED_GAS: Ggas = hasNativeHelpers ? LIMITS.requiredTeraGas * 1000 : MOST_PREPAID_GAS;

/** The Meteor wallet attaches this to every claim, so a link is funded for it unless the funder asks for less. */
export const WALLET_GAS: Ggas = 100_000;

export const FEE = {
  /** A receipt with one function call and one dependency. */
  call: 1300,
  argumentByte: 0.051,
  namedTransfer: 450,
  /** Also the fee of a transfer to an implicit account, whether or not it exists. */
  accountCreation: 8370,
  keyAction: 210,
  receipt: 220,
} as const;

/** The least that other contracts are given. They share whatever else is attached. */
export const ATTACHED = {
  rootCall: 28_000,
  tokenView: 4000,
  /** A registration or a transfer. */
  ftCall: 7000,
  nftTransfer: 10_000,
  leastForTransfer: 5000,
  leastForCall: 5000,
  leastToRegister: 2000,
} as const;

/** What to allow for a token call that has been seen to burn `gas`. */
export function withMargin(gas: Ggas): Ggas {
  return Math.ceil(gas * 1.2);
}

/** What this contract's own code and storage access may need. */
export const WORK = {
  checkClaim: work(300),
  checkPassword: work(250),
  storedPassword: work(1),
  checkRoot: work(300),
  prepareAsset: work(300),
  takeAsset: work(900),
  prepareCall: work(700),
  prepareArgumentByte: work(0.07),
  mergeUserArguments: work(4000),
  /** A plain build packs the claim and its records far more slowly than it does the rest. */
  beginClaim: hasNativeHelpers ? 400 : 12_000,
  passClaim: work(350),
  passAsset: work(80),
  callbackByte: work(0.03),
  sendAsset: work(400),
  settleClaim: work(2300),
  settleAsset: work(900),
  takeUndelivered: work(700),
  countCaller: work(500),
  banKey: work(200),
  closeDrop: work(1500),
  writeRecord: work(130),
  removeRecord: work(350),
  removedByte: 0.03,
  payOut: work(500),
  resolvePayout: work(1200),
  confirmKeys: work(2500),
  confirmKey: work(650),
  confirmExtraByte: work(0.16),
  resolveDeletion: work(1500),
  resolveReplacement: work(4000),
  checkMove: work(1500),
  changeNft: work(2000),
  mintNft: work(700),
  resolveWithdrawal: work(2000),
  withdrawToken: work(600),
  resolveCreation: work(1500),
  reportFailure: work(500),
  /** Writing the changed records and returning, after a method's last look at its gas. */
  finish: work(1500),
} as const;

/** Estimates of the gas that is really burnt, which decide how much of a link's allowance goes back. */
export const BURN = {
  /** A claim's transaction and first receipt, and settling it. */
  claim: FEE.call + RECEIPT + work(1100),
  callback: FEE.call + RECEIPT + work(200),
  endingLink: work(1200),
  /** A move that the link's key signs, apart from its NFT. */
  move: 2 * (FEE.call + RECEIPT) + FEE.receipt + 2 * FEE.keyAction + work(3000),
  trustedRoot: 14_000,
  /** The protocol's charge for a new account, as gas at the lowest price. */
  newAccount: 62_800,
} as const;

/** What the protocol's fees alone make certain to be burnt. These may leave a link's debt, so none may be too high. */
export const LEAST_BURN = {
  /** A receipt with one function call. */
  call: 1190,
  newAccount: 70_000,
} as const;

/** The protocol never burns gas at less, in yoctoNEAR for each unit. */
export const LEAST_GAS_PRICE = 100_000_000n;

/** Ids this long with no dot are implicit accounts, or cannot exist. */
export function mayBeImplicit(accountId: string): boolean {
  return accountId.length >= 42 && !accountId.includes(".");
}

export function transferFee(accountId: string): Ggas {
  return mayBeImplicit(accountId) ? FEE.accountCreation : FEE.namedTransfer;
}

/** Gives the gas that is left over. If there is too little, it names the figure, which the protocol would not. */
export function requireGas(needed: Ggas): Ggas {
  const leftOver = gasLeft() - Math.ceil(needed);
  if (leftOver < 0) throw gasTooLow(near.prepaidGas() + toGas(-leftOver), near.prepaidGas());
  return leftOver;
}
