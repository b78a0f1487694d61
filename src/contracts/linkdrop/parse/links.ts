// The links of `create_drop` and `add_keys`, in both shapes.
import {
  type Args,
  asAccountId,
  asAmount,
  asBoolean,
  asCount,
  asList,
  asObject,
  asText,
  isGiven,
  optional,
  type Reader,
} from "../../shared/args";
import { invalidArgument, limitExceeded, quoted } from "../../shared/errors";
import { asKey } from "../../shared/keys";
import { type ByteString, hexDecode, parseUnsigned, utf8Encode } from "../../shared/native";
import { asByToken, asNear } from "../amounts";
import { LinkdropError } from "../errors";
import { EVERY_USE, HASH_BYTES, type Passwords } from "../state/links";
import { LIMITS } from "../wire";
import type { LinkExtras, LinksSpec } from "./specs";

type UsePassword = [useNumber: number, hash: ByteString];

function asHash(value: unknown, name: string): ByteString {
  const hash = typeof value === "string" && value.length === 2 * HASH_BYTES ? hexDecode(value) : null;
  // The value is not repeated: it may be the password itself.
  if (hash === null) throw new LinkdropError("InvalidArgument", { argument: name, expected: "a SHA-256 hash in hex" });
  return hash;
}

function toPasswords(perUse: UsePassword[] | null, forEveryUse: ByteString | null, name: string): Passwords | null {
  if (forEveryUse !== null) {
    if (perUse !== null) throw invalidArgument(name, "passwords per use or one for the key, not both", perUse);
    return { version: 1, useNumbers: [EVERY_USE], hashes: forEveryUse };
  }
  if (perUse === null || perUse.length === 0) return null;
  const useNumbers = perUse.map((entry) => entry[0]);
  if (useNumbers.length > 1 && new Set(useNumbers).size < useNumbers.length) {
    throw invalidArgument(name, "one password for each use", perUse);
  }
  return { version: 1, useNumbers, hashes: perUse.map((entry) => entry[1]).join("") };
}

/** The passwords of an entry of `key_data`. */
export function passwordsOf(entry: Args, prefix: string, totalUses: number): Passwords | null {
  const name = `${prefix}password_by_use`;
  const byUse = optional(entry.password_by_use, name, asObject);
  const entries = byUse && Object.entries(byUse);
  if (entries && entries.length > LIMITS.passwordsPerKey) {
    throw limitExceeded(name, LIMITS.passwordsPerKey, entries.length);
  }
  const perUse = entries?.map(([use, hash]): UsePassword => {
    const at = `${name}.${quoted(use)}`;
    const useNumber = parseUnsigned(use);
    return [asCount(useNumber === null ? use : Number(useNumber), at, 1, totalUses), asHash(hash, at)];
  });
  return toPasswords(perUse ?? null, optional(entry.password, `${prefix}password`, asHash), name);
}

function extrasOf(entry: Args, name: string, totalUses: number): LinkExtras {
  const metadata = optional(entry.metadata, `${name}.metadata`, (text, at) =>
    asText(text, at, LIMITS.keyMetadataBytes),
  );
  const owner = optional(entry.key_owner, `${name}.key_owner`, asAccountId);
  const hasLabel = metadata !== null || owner !== null;
  return {
    passwords: passwordsOf(entry, `${name}.`, totalUses),
    label: hasLabel
      ? { version: 1, metadata: metadata === null ? null : utf8Encode(metadata), owner: owner ?? "" }
      : null,
    recipient: optional(entry.recipient_id, `${name}.recipient_id`, asAccountId) ?? "",
    extraNear: optional(entry.extra_yoctonear, `${name}.extra_yoctonear`, asNear) ?? 0n,
    extraFts: isGiven(entry.extra_ft_amounts)
      ? asByToken(entry.extra_ft_amounts, `${name}.extra_ft_amounts`, asAmount)
      : [],
  };
}

export function parseLinksV3(args: Args, totalUses: number): LinksSpec {
  const entries = asList(args.key_data ?? [], "key_data", LIMITS.keysPerCall, asObject);
  const hasExtras = entries.some((entry) => Object.keys(entry).length > 1);
  return {
    keys: entries.map((entry, index) => asKey(entry.public_key, `key_data[${index}].public_key`)),
    extras: hasExtras ? entries.map((entry, index) => extrasOf(entry, `key_data[${index}]`, totalUses)) : [],
    answersTrue: true,
    returnsExcess: !optional(args.keep_excess_deposit, "keep_excess_deposit", asBoolean),
  };
}

export function parseLinksV2(args: Args, totalUses: number): LinksSpec {
  const keys = asList(args.public_keys ?? [], "public_keys", LIMITS.keysPerCall, asKey);
  const spec = { keys, extras: [], answersTrue: false, returnsExcess: false };
  if (!isGiven(args.passwords_per_use ?? args.passwords_per_key ?? args.recipients)) return spec;

  const onePerKey = <T>(name: string, read: Reader<T>): (T | null)[] => {
    if (!isGiven(args[name])) return [];
    const items = asList(args[name], name, LIMITS.keysPerCall, (item, at) => optional(item, at, read));
    if (items.length !== keys.length)
      throw invalidArgument(name, `${keys.length} entries, one for each key`, items.length);
    return items;
  };
  const asUsePassword = (value: unknown, name: string): UsePassword => {
    const { key_use, pw } = asObject(value, name);
    return [asCount(key_use, `${name}.key_use`, 1, totalUses), asHash(pw, `${name}.pw`)];
  };
  const perUse = onePerKey("passwords_per_use", (list, at) => asList(list, at, LIMITS.passwordsPerKey, asUsePassword));
  const perKey = onePerKey("passwords_per_key", asHash);
  const recipients = onePerKey("recipients", asAccountId);
  const extras = keys.map((_, index) => ({
    passwords: toPasswords(perUse[index] ?? null, perKey[index] ?? null, `passwords_per_use[${index}]`),
    label: null,
    recipient: recipients[index] ?? "",
    extraNear: 0n,
    extraFts: [],
  }));
  return { ...spec, extras };
}

/** Ignoring a field of the other shape could make a link without its password or its assets, so it is refused. */
export function refuseFields(args: Args, names: string[], shape: string): void {
  const stray = names.find((name) => isGiven(args[name]));
  if (stray !== undefined) throw invalidArgument(stray, `nothing, in a call that has ${shape}`, args[stray]);
}

export const V2_LINK_FIELDS = ["public_keys", "passwords_per_use", "passwords_per_key", "recipients"];

export function parseLinks(args: Args, totalUses: number): LinksSpec {
  if (!isGiven(args.key_data)) return parseLinksV2(args, totalUses);
  refuseFields(args, V2_LINK_FIELDS, "key_data");
  return parseLinksV3(args, totalUses);
}
