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
export { isAccountId, isImplicitAccountId, normalizeAccountId } from "./near/account-id";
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
export { catchUp } from "./near/freshness";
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

export { addToBalance, getBalance, withdrawBalance, type Balance } from "./balance";
export { claimIntoNewAccount, claimLink, type ClaimOptions } from "./claims/claim";
export { collectUndelivered, type Collection, type CollectParameters } from "./claims/collect";
export { listUndelivered, type Undelivered } from "./claims/undelivered";
export { checkNewAccount } from "./claims/destination";
export { previewLink, type LinkPreview } from "./claims/preview";
export type { ClaimResult, DeliveredAsset } from "./claims/result";
export type { LinkCall, MoveTerms } from "./claims/answers";
export type { LinkTerms } from "./claims/terms";
export { callContract, contractPlan, readEvents, viewContract, type CallOptions } from "./contract";
export {
  createSubAccount,
  deployContract,
  planDeployment,
  type Deployment,
  type DeploymentPlan,
  type DeployParameters,
} from "./deploy";
export { moveLink, type MoveParameters } from "./moves/move";
export {
  approveLink,
  getLinkToken,
  listLinkTokens,
  revokeLink,
  transferLink,
  type ApprovalParameters,
  type TransferLinkParameters,
} from "./moves/nft";
export { getFunders, markContract, setFunders } from "./operator";
export {
  addLinks,
  createDrop,
  type AddLinksParameters,
  type CreateDropParameters,
  type Progress,
} from "./drops/create";
export { describeDrop, type WireDrop } from "./drops/describe";
export type { FundingParameters } from "./drops/funding";
export { GIFT_NOTE_LIMITS, giftNoteOf, withGiftNote, type GiftNote } from "./drops/gift-note";
export type { ClaimSearch, HistoryMark, PastClaim, SearchStep } from "./drops/history/past-claim";
export {
  findClaims,
  searchClaims,
  type FindClaimsParameters,
  type HistoryOptions,
  type SearchClaimsParameters,
} from "./drops/history/search";
export { newDropId } from "./drops/id";
export {
  reissueLink,
  topUpLink,
  updateSale,
  type ReissueParameters,
  type TopUpParameters,
  type UpdateSaleParameters,
} from "./drops/maintain";
export { quoteDrop, quoteLinks, type CostItems, type DropQuote, type QuoteDropParameters } from "./drops/quote";
export { getDrop, listDrops, listLinks } from "./drops/read";
export { refundDrop } from "./drops/refund";
export type { Refund, RefundedTokens, RefundParameters } from "./drops/refund-run";
export type * from "./drops/spec";
export {
  getDropStatus,
  type DropStatus,
  type DropStatusParameters,
  type LinkState,
  type LinkStatus,
} from "./drops/status";
export type { NftTokenIds } from "./drops/stock";

export {
  crowdDropId,
  crowdKey,
  formatCrowdCode,
  MAX_CROWD_LINKS,
  newCrowdSeed,
  parseCrowdCode,
  type CrowdCode,
  type CrowdKind,
} from "./crowds/code";
export { kioskLinkUrl, kioskUrl, watchKiosk, type KioskView } from "./crowds/kiosk";
export { claimFromPoster, pickPosterLink, type PosterClaimParameters, type PosterLink } from "./crowds/poster";

export { LIMITS } from "../contracts/linkdrop/wire/index";
export type { ContractEvent, DropInfo, KeyInfo } from "../contracts/linkdrop/wire/index";
export type * as Wire from "../contracts/linkdrop/wire/index";

export {
  createEvent,
  quoteEvent,
  ticketDrop,
  ticketDropFor,
  ticketLinks,
  type CreateEventParameters,
  type EventSpec,
  type QuoteEventParameters,
} from "./tickets/create";
export {
  admitTicket,
  checkEventPassword,
  type Admission,
  type AdmitParameters,
  type DoorParameters,
} from "./tickets/door";
export { doorUrl, EVENT_LIMITS, eventOf, getEvent, type EventInfo } from "./tickets/event";
