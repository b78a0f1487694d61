// Parsers for the values of flags. Commander puts the flag's name in front of what they throw.
import { type Command, InvalidArgumentError, Option } from "commander";
import { messageOf } from "../campaign/errors";
import { readNumber } from "../campaign/recipients/numbers";
import { formatNear, isLinkdropError, normalizeAccountId, parseNear } from "../client";

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}, without separators.`);
  };

export function accountId(text: string): string {
  try {
    return normalizeAccountId(text);
  } catch (error) {
    if (isLinkdropError(error) && error.facts.hasBadChecksum) throw new InvalidArgumentError(error.message);
    throw new InvalidArgumentError("Give a NEAR account id in lower case, such as alice.near.");
  }
}

/** The flag names the unit, so "0.5" will do. */
export function nearAmount(text: string): string {
  try {
    return formatNear(parseNear(/^[\d.]+$/.test(text) ? `${text} NEAR` : text));
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export function plainNumber(text: string): string {
  const reading = readNumber(text, ".");
  if (reading.kind === "clear" && !text.includes(",")) return reading.value;
  throw new InvalidArgumentError('Write the amount in digits, with "." for decimals and no separators.');
}

export const repeatable =
  <Value>(parse: (text: string) => Value) =>
  (text: string, earlier: Value[] = []): Value[] => [...earlier, parse(text)];

export const linkOption = (what: string) =>
  new Option("--link <which>", `${what}: 7, 3,5-9, or a cell of its row such as an email`).argParser(
    repeatable(String),
  );

export function withTimeOptions(command: Command): Command {
  return command
    .option("--opens <time>", 'not before: 2027-03-01, "2027-03-01 18:00", or from now, as 2h')
    .option("--expires <time>", "not after: the same forms; a day alone lasts to its end");
}

export function withTargetOptions(command: Command): Command {
  return command
    .optionsGroup("Where links open:")
    .addOption(new Option("--page <url>", "your claim page (see linkdrop site)").conflicts(["wallet", "template"]))
    .addOption(
      new Option("--wallet <name>", "a wallet; meteor unless told (mynearwallet is being shut down)")
        .choices(["meteor", "mynearwallet"])
        .conflicts("template"),
    )
    .option("--template <text>", "any address with SECRET_KEY and CONTRACT_ID in it")
    .option("--redirect <url>", "where to send people after they claim");
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText("after", `\nExamples:\n${examples.map((line) => `  ${line}`).join("\n")}`);
}
