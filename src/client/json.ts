export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The value at `path` inside data of unknown shape, or undefined. */
export const dig = (value: unknown, ...path: string[]): unknown =>
  path.reduce((parent, name) => (isObject(parent) ? parent[name] : undefined), value);

/** Undefined when the text is not JSON. */
export function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Contracts take large integers as decimal strings, so that is how a bigint is written. */
export const encodeJson = (value: unknown): Uint8Array =>
  new TextEncoder().encode(JSON.stringify(value, (_, item: unknown) => (typeof item === "bigint" ? `${item}` : item)));

/** Undefined when the bytes are empty or not JSON. */
export const decodeJson = (bytes: Uint8Array): unknown => tryParseJson(new TextDecoder().decode(bytes));
