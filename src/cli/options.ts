// Parsers for the values of flags. Commander puts the flag's name in front of what they throw.
import { type Command, InvalidArgumentError, Option } from "commander";
import { formatNear, isAccountId, parseNear } from "../client";
import { messageOf } from "./errors";
import { readNumber } from "../campaign/recipients/numbers";

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}, without separators.`);
  };

export function accountId(text: string): string {
  if (isAccountId(text)) return text;
  throw new InvalidArgumentError("Give a NEAR account id in lower case, such as alice.near.");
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

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText("after", `\nExamples:\n${examples.map((line) => `  ${line}`).join("\n")}`);
}
