import { LinkdropError } from "../client";

/** Scripts branch on these, so a code never changes its meaning. */
export type CampaignErrorCode =
  | "BadAmount"
  | "BadArgument"
  | "BadCampaign"
  | "BadFont"
  | "BadPicture"
  | "BadRecipients"
  | "BadTime"
  | "CampaignBusy"
  | "CampaignExpired"
  | "CampaignRefunded"
  | "CampaignUnfinished"
  | "FileExists"
  | "FileTooLarge"
  | "LinkTooLong"
  | "NoCampaign"
  | "NoSuchColumn"
  | "NoSuchLink"
  | "NoTarget"
  | "NotAToken"
  | "NotEnoughFunds"
  | "NotText"
  | "TooManyAmounts"
  | "TooManyLinks"
  | "UnknownDrop"
  | "UnknownEncoding"
  | "WrongCampaign"
  | "WrongEncoding"
  | "WrongNetwork";

/** The faults that the user mends with an option. Each front end says how, since it has its own flags or fields. */
export type Reason =
  | "AmountAmbiguous"
  | "AmountBesideDrop"
  | "BadValue"
  | "BalanceMissing"
  | "ColumnMisread"
  | "ColumnNotTaken"
  | "ColumnUnclear"
  | "EncodingUnclear"
  | "EventUnnamed"
  | "FileLost"
  | "FloorTooHigh"
  | "GivesNothing"
  | "HeaderMissing"
  | "MadeWithoutRecipients"
  | "MeteorCannotClaim"
  | "NftContractMissing"
  | "NftsNotListed"
  | "NoWalletOnNetwork"
  | "NodeOnOtherNetwork"
  | "NothingAllowed"
  | "OldCopy"
  | "OpensAfterExpiry"
  | "PoapMissing"
  | "SheetUnclear"
  | "TicketsNeedPage"
  | "TokenAmountMissing"
  | "TokenNotGiven"
  | "TokensUnused"
  | "TrialEndMissing"
  | "Unfinished"
  | "UnitInHeading"
  | "UnitNotGiven"
  | "WalletsCannotOpen"
  | "WrongNftCount";

export interface RowProblem {
  row: number;
  code:
    | "AboveHeader"
    | "AccountUnusable"
    | "BadAccount"
    | "BadAmount"
    | "BadCell"
    | "BadToken"
    | "ErrorCell"
    | "Hidden"
    | "Note"
    | "Total";
  /** It follows the row's number. */
  message: string;
  /** The user may be right, and can have the row funded with `keepRows`. */
  canKeep?: boolean;
  facts?: CampaignFacts;
}

export type CampaignFacts = {
  reason?: Reason;
  /** The option at fault, such as "expires". */
  option?: string;
  /** The name of the recipients file or of the campaign file. */
  file?: string;
  /** The row of the recipients file, as a spreadsheet numbers it. */
  row?: number;
  /** The heading of the column at fault. */
  column?: string;
  /** The sheets or the headings that `option` has to choose from. */
  choices?: string[];
  /** Everything that is wrong with the rows, in their order. The other facts are those of the first. */
  problems?: RowProblem[];
  contractId?: string;
  /** The kind of campaign. */
  kind?: string;
};

/** A refusal by a campaign's own rules. What the node or the contract refuses is a plain `LinkdropError`. */
export class CampaignError extends LinkdropError {
  declare readonly code: CampaignErrorCode;
  declare readonly facts: CampaignFacts;

  // It narrows the types of the arguments.
  // eslint-disable-next-line @typescript-eslint/no-useless-constructor
  constructor(code: CampaignErrorCode, message: string, facts?: CampaignFacts) {
    super(code, message, facts);
  }
}

export function rowError(file: string, row: number, problem: string, facts?: CampaignFacts): CampaignError {
  return new CampaignError("BadRecipients", `${file}, row ${row}: ${problem}`, { ...facts, file, row });
}

export function fileExistsError(file: string): CampaignError {
  return new CampaignError("FileExists", `${file} already exists. It was left as it is.`, { file });
}

export function fileTooLargeError(file: string, mostMegabytes: number): CampaignError {
  return new CampaignError("FileTooLarge", `${file} is larger than the limit of ${mostMegabytes} MB.`, { file });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
