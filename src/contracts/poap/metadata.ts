// Reads NEP-177 metadata into the JSON that is stored: the standard's fields only, and null where one is unset.
import { asCount, asObject, asText, optional, type Reader } from "../shared/args";
import { limitExceeded } from "../shared/errors";
import { type ByteString, stringifyJson } from "../shared/native";
import { type CollectionMetadata, POAP_LIMITS, type TokenMetadata } from "./wire";

const text: Reader<string> = (value, name) => asText(value, name, POAP_LIMITS.metadataBytes);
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

function readFields<T>(value: unknown, fields: Record<keyof T, Reader<unknown>>): T {
  const given = asObject(value, "metadata");
  const read = Object.entries<Reader<unknown>>(fields).map(([name, as]) => [name, as(given[name], `metadata.${name}`)]);
  return Object.fromEntries(read) as T;
}

export const asCollectionMetadata = (value: unknown) => readFields<CollectionMetadata>(value, COLLECTION_FIELDS);
export const asTokenMetadata = (value: unknown) => readFields<TokenMetadata>(value, TOKEN_FIELDS);

export function metadataJson(metadata: CollectionMetadata | TokenMetadata): ByteString {
  const json = stringifyJson(metadata);
  if (json.length > POAP_LIMITS.metadataBytes) throw limitExceeded("metadata", POAP_LIMITS.metadataBytes, json.length);
  return json;
}
