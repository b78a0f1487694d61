export type WarningCode =
  // A recipients file was read, but it may not mean what was understood.
  | "AccountsMissing"
  | "AccountsUnused"
  | "AmountsUnused"
  | "ColumnUnusual"
  | "EncodingGuessed"
  | "HeaderGuessed"
  | "RecipientRepeated"
  | "RowUnusual"
  | "SheetSkipped"
  | "TitleSkipped"
  // The place where the links open may be unable to claim them.
  | "NoAddress"
  | "SlowTokens"
  | "WalletClosing"
  | "WalletUnconfirmed"
  // A call that the links make cannot arrive.
  | "AccountNotFound"
  | "ContractNotFound"
  | "MethodNotFound"
  // A new account could not move its gift.
  | "NoStarterNear"
  // One person could take every link.
  | "PosterFarmable"
  // Part of the cost never comes back.
  | "TrialCodeUnpublished"
  // Not everything is known about who claimed.
  | "ClaimersMissed"
  | "ClaimersUnsearched"
  | "LinksGone"
  | "SearchStopped"
  // An earlier job was interrupted.
  | "CreateUnfinished"
  | "RefundUnfinished"
  | "ReissueUnfinished"
  | "SecretsRenewed";

/** Something that the user should know and that stops nothing. The front end adds what to do about it. */
export interface CampaignWarning {
  code: WarningCode;
  message: string;
  /** The heading of the column that it is about. */
  column?: string;
}
