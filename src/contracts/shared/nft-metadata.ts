// Reads NEP-177 metadata into the JSON that is stored: the standard's fields only, and null where one is unset.
import { asCount, asObject, asText, optional, type Reader } from "./args";
import { limitExceeded } from "./errors";
import { type ByteString, stringifyJson } from "./native";
import type { CollectionMetadata, TokenMetadata } from "./nft-wire";

const MOST_FIELD_BYTES = 32_768;

const text: Reader<string> = (value, name) => asText(value, name, MOST_FIELD_BYTES);
const maybeText: Reader<unknown> = (value, name) => optional(value, name, text);
const maybeCopies: Reader<unknown> = (value, name) => optional(value, name, (copies) => asCount(copies, name, 1));

/** The standard has a number here and its reference implementation a string, so both are in use. */
const maybeTimestamp: Reader<unknown> = (value, name) =>
  typeof value === "number" ? asCount(value, name) : typeof value === "bigint" ? value : maybeText(value, name);

const COLLECTION_FIELDS: Record<keyof CollectionMetadata, Reader<unknown>> = {
  spec: text,
  name: text,
  symbol: text,
  icon: maybeText,
  base_uri: maybeText,
  reference: maybeText,
  reference_hash: maybeText,
};

const TOKEN_FIELDS: Record<keyof TokenMetadata, Reader<unknown>> = {
  title: maybeText,
  description: maybeText,
  media: maybeText,
  media_hash: maybeText,
  copies: maybeCopies,
  issued_at: maybeTimestamp,
  expires_at: maybeTimestamp,
  starts_at: maybeTimestamp,
  updated_at: maybeTimestamp,
  extra: maybeText,
  reference: maybeText,
  reference_hash: maybeText,
};

function readFields<T>(value: unknown, name: string, fields: Record<keyof T, Reader<unknown>>): T {
  const given = asObject(value, name);
  const read = Object.entries<Reader<unknown>>(fields).map(([field, as]) => [
    field,
    as(given[field], `${name}.${field}`),
  ]);
  return Object.fromEntries(read) as T;
}

export const asCollectionMetadata: Reader<CollectionMetadata> = (value, name) =>
  readFields(value, name, COLLECTION_FIELDS);
export const asTokenMetadata: Reader<TokenMetadata> = (value, name) => readFields(value, name, TOKEN_FIELDS);

export function metadataJson(
  metadata: CollectionMetadata | TokenMetadata,
  name: string,
  mostBytes: number,
): ByteString {
  const json = stringifyJson(metadata);
  if (json.length > mostBytes) throw limitExceeded(name, mostBytes, json.length);
  return json;
}
