/** Why a claim returned `false` and spent nothing. */
export type RefusalCode =
  | "InvalidArgument"
  | "InvalidPublicKey"
  | "UnsupportedKey"
  | "LimitExceeded"
  | "InvalidJson"
  | "LinkUsedUp"
  | "LinkBusy"
  | "WrongUse"
  | "MethodNotAllowed"
  | "WrongRecipient"
  | "PasswordRequired"
  | "WrongPassword"
  | "GasTooLow"
  | "DropNotStarted"
  | "DropExpired"
  | "Throttled"
  | "IntervalNotReached"
  | "OutOfStock"
  | "InvalidUserArgs"
  | "CallNotAllowed"
  | "AccountNotUnderRoot"
  // Found out only after trying.
  | "AccountNotFound"
  | "AccountNotCreated"
  | "NothingDelivered";

/** A panic's message is the code, a space, and the facts as a JSON object. */
export type ErrorCode =
  | RefusalCode
  | "Unauthorized"
  | "NotPayable"
  | "NotInitialized"
  | "AlreadyInitialized"
  | "UnknownFormat"
  | "InconsistentState"
  | "HostFunctionUnavailable"
  | "ContractFrozen"
  | "UnknownKey"
  | "UnknownDrop"
  | "DropIdTaken"
  | "DropClosing"
  | "DropHasLinks"
  | "KeyInUse"
  | "KeyNotInDrop"
  | "KeysNotAdded"
  | "UnexpectedKeyId"
  | "InsufficientDeposit"
  | "InsufficientBalance"
  | "UseTooHeavy"
  | "RequiredGasTooLow"
  | "TokenNotReady"
  | "TokenNotInDrop"
  | "AmountNotWholeUses"
  | "NotEnoughStock"
  | "StockNotEmpty"
  | "WrongDropType"
  | "NoSale"
  | "SaleNotStarted"
  | "SaleEnded"
  | "SoldOut"
  | "PriceTooHigh"
  | "NotOnAllowlist"
  | "OnBlocklist";

/** Amounts, gas and nanoseconds among the facts are decimal strings. */
export type Facts = Record<string, string | number | boolean | null>;

export type Refusal = { code: RefusalCode; facts: Facts };
