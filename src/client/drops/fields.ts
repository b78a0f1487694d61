import { LinkdropError } from "../errors";
import { isObject, type JsonObject } from "../json";

/** Turns one value of a description into its wire form. `path` names the value in errors. */
export type Reader<Value> = (value: unknown, path: string) => Value;

export const invalid = (path: string, expected: string) =>
  new LinkdropError("InvalidArgument", `${path} must be ${expected}.`, { argument: path, expected });

/** Reads the fields of a description, which may come from a file, and refuses any that nothing has read. */
export class Fields {
  readonly #source: JsonObject;
  readonly #known = new Set<string>();

  constructor(
    source: unknown,
    readonly path: string,
  ) {
    if (!isObject(source)) throw invalid(path, "an object");
    this.#source = source;
  }

  optional<Value>(name: string, read: Reader<Value>): Value | undefined {
    this.#known.add(name);
    const value = this.#source[name];
    return value === undefined || value === null ? undefined : read(value, `${this.path}.${name}`);
  }

  required<Value>(name: string, read: Reader<Value>): Value {
    const value = this.optional(name, read);
    if (value === undefined) throw invalid(`${this.path}.${name}`, "given");
    return value;
  }

  /** A misspelt `expiresAt` must not make a link that never expires. */
  refuseOthers(): void {
    const stray = Object.keys(this.#source).find((name) => !this.#known.has(name) && this.#source[name] !== undefined);
    if (stray === undefined) return;
    const argument = `${this.path}.${stray}`;
    const message = `${argument} is not known here. The choices are: ${[...this.#known].join(", ")}.`;
    throw new LinkdropError("InvalidArgument", message, { argument });
  }
}

export const objectOf =
  <Value>(read: (fields: Fields) => Value): Reader<Value> =>
  (source, path) => {
    const fields = new Fields(source, path);
    const value = read(fields);
    fields.refuseOthers();
    return value;
  };

export const listOf =
  <Value>(read: Reader<Value>): Reader<Value[]> =>
  (value, path) => {
    if (!Array.isArray(value)) throw invalid(path, "a list");
    return value.map((item, index) => read(item, `${path}[${index}]`));
  };

export const oneOf =
  <Choice extends string>(...choices: Choice[]): Reader<Choice> =>
  (value, path) => {
    const choice = choices.find((known) => known === value);
    if (choice === undefined) throw invalid(path, choices.map((known) => `"${known}"`).join(" or "));
    return choice;
  };

/** Uses a parser of text, and puts the path in front of its errors. */
export const parsedBy =
  <Value>(parse: (text: string) => Value): Reader<Value> =>
  (value, path) => {
    try {
      return parse(value as string);
    } catch (error) {
      if (!(error instanceof LinkdropError)) throw error;
      throw new LinkdropError(error.code, `${path}: ${error.message}`, { ...error.facts, argument: path });
    }
  };

export const text: Reader<string> = (value, path) => {
  if (typeof value !== "string") throw invalid(path, "text");
  return value;
};

export const flag: Reader<boolean> = (value, path) => {
  if (typeof value !== "boolean") throw invalid(path, "true or false");
  return value;
};

export const count: Reader<number> = (value, path) => {
  if (typeof value !== "number" || !Number.isSafeInteger(value) || value < 1) {
    throw invalid(path, "a whole number from 1");
  }
  return value;
};

export const secondsInNs: Reader<string> = (value, path) => `${BigInt(count(value, path)) * 10n ** 9n}`;

function parseIsoTime(value: unknown): number {
  const iso = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/.exec(`${value}`);
  // Date.parse would read 30 February as 2 March.
  return iso && new Date(`${iso[1]}`).toJSON()?.slice(0, 10) === iso[1] ? Date.parse(iso[0]) : NaN;
}

export const momentInNs: Reader<string> = (value, path) => {
  const ms = value instanceof Date ? value.getTime() : parseIsoTime(value);
  if (!(ms >= 0)) throw invalid(path, 'a time with its zone, such as "2027-03-01T00:00:00Z"');
  return `${BigInt(ms) * 10n ** 6n}`;
};
