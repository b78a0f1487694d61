// Whom a campaign's links are for: a number of strangers, or the rows of a file.
import { type Command, Option } from "commander";
import { MAX_LINKS } from "../campaign/campaign";
import { CommandError } from "./errors";
import { wholeNumber } from "./options";
import { readRecipients, type Recipients } from "../campaign/recipients/read";

export interface AudienceOptions {
  count?: number;
  recipients?: string;
  encoding?: string;
  decimal?: "point" | "comma";
  amountColumn?: string;
  accountColumn?: string;
}

export interface Audience extends Recipients {
  /** The file, if there is one. */
  path?: string;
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

/** Undefined if the flags name no audience, as when a campaign is only to be finished. */
export function readAudience(options: AudienceOptions): Audience | undefined {
  const { count, recipients: path, encoding, decimal, amountColumn, accountColumn } = options;
  if (count !== undefined) {
    return {
      columns: [],
      notices: [],
      recipients: Array.from({ length: count }, (_, i) => ({ row: i + 1, cells: [] })),
    };
  }
  if (path === undefined) return undefined;
  const mark = decimal && (decimal === "point" ? "." : ",");
  const audience = readRecipients(path, { encoding, decimal: mark, amountColumn, accountColumn });
  if (audience.recipients.length <= MAX_LINKS) return { ...audience, path };
  const message = `${path} has ${audience.recipients.length} rows, and a campaign holds ${MAX_LINKS}. Split the file.`;
  throw new CommandError("TooManyLinks", message);
}
