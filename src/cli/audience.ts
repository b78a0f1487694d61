// The flags that say whom a campaign's links are for.
import { type Command, Option } from "commander";
import {
  anyRecipients,
  type Audience,
  CampaignError,
  inspectRecipients,
  MAX_LINKS,
  type ReadOptions,
} from "../campaign";
import { MAX_TEXT_MEGABYTES } from "../campaign/recipients/audience";
import { problemsError } from "../campaign/recipients/problems";
import { readBytes } from "./files";
import { repeatable, wholeNumber } from "./options";

export interface AudienceOptions extends Omit<ReadOptions, "decimal"> {
  count?: number;
  recipients?: string;
  decimal?: "point" | "comma";
  accountCheck?: boolean;
}

const rowList = (text: string, earlier?: string) => (earlier === undefined ? text : `${earlier},${text}`);

export function withAudienceOptions(command: Command): Command {
  return command
    .optionsGroup("How many links:")
    .addOption(new Option("--count <number>", "this many").argParser(wholeNumber(1, MAX_LINKS)).conflicts("recipients"))
    .option("--recipients <file>", "one for each row of a CSV file or an .xlsx workbook")
    .optionsGroup("Reading that file:")
    .option("--sheet <name>", "the workbook's sheet, if several have data")
    .option("--amount-column <name>", 'the column of amounts (default: "amount" or "near")')
    .option("--account-column <name>", 'the column of accounts that alone may claim (default: "account" or "wallet")')
    .option("--ignore-column <name>", "a column to copy and not use; repeatable", repeatable(String))
    .option("--skip-rows <rows>", "rows that get no link: 5,7-9 or hidden", rowList)
    .option("--keep-rows <rows>", "rows in doubt that do get one: the same, or all", rowList)
    .option("--no-header", "the first row is a recipient")
    .addOption(new Option("--decimal <mark>", "the file's decimal mark, if unclear").choices(["point", "comma"]))
    .option("--encoding <name>", "the file's code page, if it is not Unicode");
}

/** For a command whose links take their assets and their accounts from the rows. Call it after `withAudienceOptions`. */
export function withRowAssetOptions(command: Command): Command {
  return command
    .optionsGroup("Reading that file:")
    .option("--token-column <name>", 'the column of each row\'s token (default: "token")')
    .option("--nft-column <name>", 'the column of each row\'s NFT id (default: "nft" or "token id")')
    .option("--no-account-check", "do not ask the node whether each account exists");
}

/** Gives undefined if the flags name no audience, as when a campaign is only to be finished. */
export async function readAudience(options: AudienceOptions): Promise<Audience | undefined> {
  const { count, recipients: name, decimal } = options;
  if (count !== undefined) return anyRecipients(count);
  if (name === undefined) return undefined;
  const file = { name, bytes: readBytes(name, MAX_TEXT_MEGABYTES) };
  return inspectRecipients(file, { ...options, decimal: decimal && (decimal === "point" ? "." : ",") });
}

/** For `promise.catch`. What is wrong with a file is told even with no node to ask about the rest. */
export const preferRowProblems =
  (audience?: Audience) =>
  (error: unknown): never => {
    const isWhole = error instanceof CampaignError && error.facts.problems;
    throw audience?.problems?.length && !isWhole ? problemsError(audience.file ?? "", audience.problems) : error;
  };
