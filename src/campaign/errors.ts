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
  | "ColumnUnclear"
  | "EncodingUnclear"
  | "EventUnnamed"
  | "FileLost"
  | "FloorTooHigh"
  | "GivesNothing"
  | "MadeWithoutRecipients"
  | "MeteorCannotClaim"
  | "NftsNotListed"
  | "NoWalletOnNetwork"
  | "NodeOnOtherNetwork"
  | "NothingAllowed"
  | "OldCopy"
  | "OpensAfterExpiry"
  | "PoapMissing"
  | "TicketsNeedPage"
  | "TokenAmountMissing"
  | "TokenNotGiven"
  | "TrialEndMissing"
  | "Unfinished"
  | "UnitNotGiven"
  | "WalletsCannotOpen"
  | "WrongNftCount";

export type CampaignFacts = {
  reason?: Reason;
  /** The option at fault, such as "expires". */
  option?: string;
  /** The name of the recipients file or of the campaign file. */
  file?: string;
  /** The row of the recipients file, as a spreadsheet numbers it. */
  row?: number;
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
