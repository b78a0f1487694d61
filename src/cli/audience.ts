// The flags that say whom a campaign's links are for.
import { type Command, Option } from "commander";
import { anyRecipients, type Audience, MAX_LINKS, readRecipients } from "../campaign";
import { MAX_TEXT_MEGABYTES } from "../campaign/recipients/text";
import { readBytes } from "./files";
import { wholeNumber } from "./options";

export interface AudienceOptions {
  count?: number;
  recipients?: string;
  encoding?: string;
  decimal?: "point" | "comma";
  amountColumn?: string;
  accountColumn?: string;
}

export function withAudienceOptions(command: Command): Command {
  return command
    .optionsGroup("How many links:")
    .addOption(new Option("--count <number>", "this many").argParser(wholeNumber(1, MAX_LINKS)).conflicts("recipients"))
    .option("--recipients <file>", "one for each row of a CSV file")
    .option("--amount-column <name>", 'the column of amounts (default: "amount" or "near")')
    .option("--account-column <name>", 'the column of accounts that alone may claim (default: "account" or "wallet")')
    .addOption(new Option("--decimal <mark>", "the file's decimal mark, if unclear").choices(["point", "comma"]))
    .option("--encoding <name>", "the file's code page, if it is not Unicode");
}

/** Gives undefined if the flags name no audience, as when a campaign is only to be finished. */
export async function readAudience(options: AudienceOptions): Promise<Audience | undefined> {
  const { count, recipients: name, encoding, decimal, amountColumn, accountColumn } = options;
  if (count !== undefined) return anyRecipients(count);
  if (name === undefined) return undefined;
  const mark = decimal && (decimal === "point" ? "." : ",");
  const file = { name, bytes: readBytes(name, MAX_TEXT_MEGABYTES) };
  return readRecipients(file, { encoding, decimal: mark, amountColumn, accountColumn });
}
