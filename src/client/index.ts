export {
  formatGas,
  formatNear,
  formatTokenAmount,
  parseGas,
  parseNear,
  parseTokenAmount,
  TGAS,
  type Denomination,
  type FormatOptions,
  type GasAmount,
  type NearAmount,
  type TokenAmount,
} from "./amounts";
export { createClient, NETWORKS, type Client, type ClientOptions, type Network, type RetryPolicy } from "./client";
export { isLinkdropError, LinkdropError, type ClientErrorCode, type ErrorCode, type Facts } from "./errors";
export {
  generateKeyPair,
  keyPairFromSeed,
  keyPairOf,
  keySigner,
  normalizePublicKey,
  type KeyPair,
  type Signer,
} from "./keys";
export {
  formatLink,
  parseLink,
  type FormatLinkParameters,
  type LinkTarget,
  type ParsedLink,
  type ParseLinkOptions,
  type Wallet,
} from "./links";
export { isAccountId, isImplicitAccountId } from "./near/account-id";
export {
  addFullAccessKeyAction,
  callAction,
  callPlan,
  createAccountAction,
  deployAction,
  transferAction,
  type Action,
  type CallParameters,
  type Plan,
} from "./near/actions";
export type { Outcome, Receipt } from "./near/outcome";
export { getAccessKey, getAccount, getBlock, view, type AccessKey, type Account, type Block } from "./near/query";
export { rpc } from "./near/rpc";
export { findTransaction, sendTransaction } from "./near/send";
export { signTransaction, type SignedTransaction } from "./near/sign";
export { resumeTransaction, transact, type Journal, type TransactParameters } from "./near/transact";
export { claimPassword, storedPassword, type PasswordParameters } from "./passwords";
export {
  getFtBalance,
  getFtMetadata,
  getNftMetadata,
  getNftOwner,
  listNfts,
  type FtMetadata,
  type NftId,
  type NftMetadata,
} from "./tokens";
