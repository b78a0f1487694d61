import type { ErrorCode as ContractErrorCode } from "../contracts/linkdrop/wire/index";

/** Failures that the client finds by itself, or learns of from the node. */
export type ClientErrorCode =
  | "InvalidArgument"
  | "InvalidAmount"
  | "InvalidKey"
  | "InvalidLink"
  | "InvalidAccountId"
  | "SignerMissing"
  | "NetworkUnavailable"
  | "RpcRefused"
  | "HistoryUnavailable"
  | "AccountNotFound"
  | "AccessKeyNotFound"
  | "ContractNotFound"
  | "MethodNotFound"
  | "ContractPanicked"
  | "UnexpectedReply"
  | "NotEnoughBalance"
  | "NotEnoughAllowance"
  | "TransactionRejected"
  | "TransactionDropped"
  | "TransactionFailed"
  | "OutcomeUnknown"
  | "NotEnoughTokens"
  | "NotEnoughNfts"
  | "TokensNotAccepted"
  | "RegistrationCostNeeded"
  | "NotRegistered"
  | "TokenTooSlow"
  | "ContractTooOld"
  | "WithdrawalFailed"
  | "AccountExists"
  | "ClaimFailed"
  | "NoLinksLeft"
  | "NotOurContract";

/** The client's codes, the linkdrop contract's, and those of any other contract that fails in the same form. */
export type ErrorCode = ClientErrorCode | ContractErrorCode | (string & Record<never, never>);

export type Facts = Readonly<Record<string, unknown>>;

/** Every failure of this client. Neither its message nor its facts ever hold a secret key. */
export class LinkdropError extends Error {
  override readonly name = "LinkdropError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly facts: Facts = {},
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Whether `error` is one of ours and, when codes are given, has one of them. */
export function isLinkdropError(error: unknown, ...codes: ErrorCode[]): error is LinkdropError {
  return error instanceof LinkdropError && (codes.length === 0 || codes.includes(error.code));
}

/** For `promise.catch`: turns the listed failures into null and lets the others through. */
export const nullOn =
  (...codes: ErrorCode[]) =>
  (error: unknown): null => {
    if (isLinkdropError(error, ...codes)) return null;
    throw error;
  };
