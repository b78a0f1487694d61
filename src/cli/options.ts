// Parsers for the values of flags. Commander puts the flag's name in front of what they throw.
import { type Command, InvalidArgumentError, Option } from "commander";
import { messageOf } from "../campaign/errors";
import { typedAccount, typedCount, typedNear, typedNumber } from "../campaign/typed";
import { LIMITS } from "../client";

const forFlag =
  <Value>(read: (text: string) => Value) =>
  (text: string): Value => {
    try {
      return read(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };

export const wholeNumber = (least: number, most: number) => forFlag((text) => typedCount(text, least, most));
export const accountId = forFlag(typedAccount);
export const nearAmount = forFlag(typedNear);
export const plainNumber = forFlag(typedNumber);

export const repeatable =
  <Value>(parse: (text: string) => Value) =>
  (text: string, earlier: Value[] = []): Value[] => [...earlier, parse(text)];

export const linkOption = (what: string) =>
  new Option("--link <which>", `${what}: 7, 3,5-9, or a cell of its row such as an email`).argParser(
    repeatable(String),
  );

export const movesOption = () =>
  new Option("--moves <number>", "how often each can be handed on to someone else; by default, never").argParser(
    wholeNumber(1, LIMITS.movesPerKey),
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
