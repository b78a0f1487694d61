// From links' descriptions to the batches of keys that the contract takes.
import { LIMITS, type AssetData, type KeyData, type KeyPasswords } from "../../contracts/linkdrop/wire/index";
import { parseTokenAmount } from "../amounts";
import { yieldToEvents } from "../batches";
import { LinkdropError } from "../errors";
import { normalizePublicKey } from "../keys";
import { storedPassword } from "../passwords";
import { account, yocto } from "./describe";
import { count, invalid, listOf, objectOf, parsedBy, text, type Fields, type Reader } from "./fields";
import type { Fts } from "./fts";
import type { LinkSpec } from "./spec";

/** Passwords and labels take gas, so links that have many or long ones go in smaller batches. */
const BYTES_PER_BATCH = 24_000;
/** About 20 ms of work. */
const LINKS_AT_ONCE = 500;

export const usesPerLink = (assetData: AssetData[]) => assetData.reduce((sum, { uses }) => sum + uses, 0);

/** Each use gets a hash of its own, because a claim shows the one it sends to everybody. */
export function readPasswords(fields: Fields, publicKey: string, uses: number): KeyPasswords {
  const password = fields.optional("password", text);
  const listed = fields.optional("passwordUses", listOf(count));
  if (password === undefined && listed === undefined) return {};
  if (!password) throw invalid(`${fields.path}.password`, "text that is not empty");
  const guardedCount = listed?.length ?? uses;
  if (guardedCount < 1 || guardedCount > LIMITS.passwordsPerKey || listed?.some((use) => use > uses)) {
    throw invalid(`${fields.path}.passwordUses`, `1 to ${LIMITS.passwordsPerKey} of the link's ${uses} uses`);
  }
  const guarded = listed ?? Array.from({ length: uses }, (_, index) => index + 1);
  const hashes = guarded.map((use) => [use, storedPassword({ password, publicKey, use })] as const);
  return { password_by_use: Object.fromEntries(hashes) };
}

function extraAmounts(fts: Fts): Reader<Record<string, string> | undefined> {
  const entry = objectOf((fields) => {
    const contractId = fields.required("contractId", account);
    const token = fts.get(contractId);
    if (!token) throw invalid(`${fields.path}.contractId`, "one of the drop's tokens, in a link that its funder adds");
    return [
      contractId,
      fields.required(
        "amount",
        parsedBy((amount) => `${parseTokenAmount(amount, token.metadata)}`),
      ),
    ] as const;
  });
  return (value, path) => {
    const entries = listOf(entry)(value, path);
    if (new Map(entries).size < entries.length) throw invalid(path, "a list that names each token once");
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
}

const link = (uses: number, fts: Fts) =>
  objectOf((fields): KeyData => {
    fields.optional("secretKey", () => null);
    const publicKey = fields.required("publicKey", parsedBy(normalizePublicKey));
    return {
      public_key: publicKey,
      recipient_id: fields.optional("recipientId", account),
      key_owner: fields.optional("ownerId", account),
      extra_yoctonear: fields.optional("extraNear", yocto),
      extra_ft_amounts: fields.optional("extraFts", extraAmounts(fts)),
      metadata: fields.optional("metadata", text),
      ...readPasswords(fields, publicKey, uses),
    };
  });

/** The same links always give the same batches, which a journal relies on. */
export async function batchLinks(links: readonly LinkSpec[], assetData: AssetData[], fts: Fts): Promise<KeyData[][]> {
  const batches: KeyData[][] = [];
  const seen = new Set<string>();
  let bytes = 0;
  const readLink = link(usesPerLink(assetData), fts);
  if (!Array.isArray(links)) throw invalid("links", "a list");
  for (const [index, spec] of links.entries()) {
    if ((index + 1) % LINKS_AT_ONCE === 0) await yieldToEvents();
    const key = readLink(spec, `links[${index}]`);
    if (seen.has(key.public_key)) {
      throw new LinkdropError("KeyInUse", `${key.public_key} is listed twice.`, { public_key: key.public_key });
    }
    seen.add(key.public_key);
    const size = JSON.stringify(key).length;
    const batch = batches.at(-1);
    if (batch && batch.length < LIMITS.keysPerCall && bytes + size <= BYTES_PER_BATCH) {
      batch.push(key);
      bytes += size;
    } else {
      batches.push([key]);
      bytes = size;
    }
  }
  return batches;
}

const isPlain = ({ public_key, ...extras }: KeyData) =>
  public_key.startsWith("ed25519:") && Object.values(extras).every((extra) => extra === undefined);

/** A quote needs only the number of the links that have nothing special about them. */
export function quotedKeys(batch: KeyData[]): { key_data: KeyData[]; key_count: number } {
  const special = batch.filter((key) => !isPlain(key));
  return { key_data: special, key_count: batch.length - special.length };
}
