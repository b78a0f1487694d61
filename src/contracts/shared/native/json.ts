import { assertBytes, type ByteString } from "./bytes";
import { utf8Decode, utf8Encode } from "./encodings";

const MAX_READ_DEPTH = 64;
const MAX_NUMBER_LENGTH = 4096;
/** Leaves room to wrap whatever was read. */
const MAX_WRITE_DEPTH = 128;

const STRING = /"[ !#-[\]-\xff]*(?:\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})[ !#-[\]-\xff]*)*"/y;
const NUMBER = /-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?/y;
const WORD = /true|false|null/y;

/** Reads strict JSON, and throws a SyntaxError at the first fault. */
class JsonReader {
  private position = 0;

  constructor(private readonly bytes: ByteString) {}

  value(depth: number): unknown {
    const next = this.peek();
    if (next === '"') return this.string();
    if (next === "{") return this.object(depth + 1);
    if (next === "[") return this.array(depth + 1);
    if (next >= "a") return JSON.parse(this.token(WORD));
    const digits = this.token(NUMBER);
    if (digits.length > MAX_NUMBER_LENGTH) throw new SyntaxError();
    const number = Number(digits);
    return Number.isSafeInteger(number) || /[.eE]/.test(digits) ? number : BigInt(digits);
  }

  members(): [string, ByteString][] {
    const members: [string, ByteString][] = [];
    this.list("{", "}", 1, () => {
      const key = this.key();
      const start = this.position;
      this.value(1);
      members.push([key, this.bytes.slice(start, this.position)]);
    });
    return members;
  }

  /** The next character that is not white space, or "" at the end. */
  peek(): string {
    for (; ; this.position++) {
      const next = this.bytes.charAt(this.position);
      if (next !== " " && next !== "\n" && next !== "\r" && next !== "\t") return next;
    }
  }

  private object(depth: number): object {
    const object = {};
    this.list("{", "}", depth, () => {
      const key = this.key();
      // Assignment would take `__proto__` for the prototype.
      const value = this.value(depth);
      Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
    });
    return object;
  }

  private array(depth: number): unknown[] {
    const array: unknown[] = [];
    this.list("[", "]", depth, () => array.push(this.value(depth)));
    return array;
  }

  private list(open: string, close: string, depth: number, readItem: () => void): void {
    if (depth > MAX_READ_DEPTH || !this.take(open)) throw new SyntaxError();
    if (this.take(close)) return;
    do readItem();
    while (this.take(","));
    if (!this.take(close)) throw new SyntaxError();
  }

  /** Stops at the first character of the member's value. */
  private key(): string {
    this.peek();
    const key = this.string();
    if (!this.take(":")) throw new SyntaxError();
    this.peek();
    return key;
  }

  private string(): string {
    const quoted = utf8Decode(this.token(STRING));
    if (quoted === null) throw new SyntaxError();
    return quoted.includes("\\") ? (JSON.parse(quoted) as string) : quoted.slice(1, -1);
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.position++;
    return true;
  }

  private token(pattern: RegExp): string {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.bytes)) throw new SyntaxError();
    const token = this.bytes.slice(this.position, pattern.lastIndex);
    this.position = pattern.lastIndex;
    return token;
  }
}

function readWhole<T>(bytes: ByteString, read: (reader: JsonReader) => T): T | undefined {
  assertBytes(bytes);
  const reader = new JsonReader(bytes);
  try {
    const result = read(reader);
    return reader.peek() === "" ? result : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/**
 * Parses UTF-8 JSON. Undefined if it is malformed, nests deeper than 64 or has a number of over 4,096 characters.
 * An integer that a number cannot hold safely becomes a bigint, and `__proto__` is a key like any other.
 */
export function parseJson(bytes: ByteString): unknown {
  return readWhole(bytes, (reader) => reader.value(0));
}

/** The members of a JSON object in order, repeats included, each value as written. Null if it is no valid object. */
export function jsonMembers(bytes: ByteString): [key: string, rawValue: ByteString][] | null {
  return readWhole(bytes, (reader) => reader.members()) ?? null;
}

/**
 * UTF-8 JSON. A bigint is written as bare digits, and `toJSON` is not consulted. What JSON cannot hold (undefined, a
 * function) is omitted from an object and is `null` elsewhere.
 */
export function stringifyJson(value: unknown): ByteString {
  return utf8Encode(jsonText(value, 0) ?? "null");
}

function jsonText(value: unknown, depth: number): string | undefined {
  if (typeof value === "bigint") return value.toString();
  if (typeof value === "function") return undefined;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (depth === MAX_WRITE_DEPTH) throw new RangeError("JSON is nested too deeply");
  if (Array.isArray(value)) return `[${Array.from(value, (item) => jsonText(item, depth + 1) ?? "null").join(",")}]`;
  const members: string[] = [];
  for (const [key, member] of Object.entries(value)) {
    const text = jsonText(member, depth + 1);
    if (text !== undefined) members.push(`${JSON.stringify(key)}:${text}`);
  }
  return `{${members.join(",")}}`;
}
