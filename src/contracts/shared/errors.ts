import { stringifyJson, utf8Decode } from "./native";

export type Facts = Record<string, string | number | boolean | null>;

/** Only the message leaves a contract, so it holds both the code and the facts: `Code {"fact":"value"}`. */
export class ContractError<Code extends string = string> extends Error {
  constructor(
    readonly code: Code,
    readonly facts: Facts = {},
  ) {
    super(`${code} ${utf8Decode(stringifyJson(facts))}`);
  }
}

/** The whole of `report_failure`, which a callback calls so as to fail without losing its own changes. */
export function throwReported({ code, facts }: Record<string, unknown>): never {
  throw new ContractError(code as string, facts as Facts);
}

const MAX_QUOTED_LENGTH = 120;

/** A caller's text, short enough for an error or an event. */
export function quoted(text: string): string {
  return text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text;
}

export function invalidArgument(argument: string, expected: string, value?: unknown): ContractError {
  return new ContractError("InvalidArgument", { argument, expected, got: describe(value) });
}

export function limitExceeded(argument: string, limit: number, got: number): ContractError {
  return new ContractError("LimitExceeded", { argument, limit, got });
}

function describe(value: unknown): string {
  if (value === undefined || value === null) return "nothing";
  if (typeof value === "string") return `the string "${quoted(value)}"`;
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "an object";
  return quoted(`${value as number | bigint | boolean}`);
}
