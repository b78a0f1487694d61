// A poster and a kiosk each have one secret, their seed. The drop's id and every link's key derive from it.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { dropIdFrom } from "../drops/id";
import { LinkdropError } from "../errors";
import { keyPairFromSeed, type KeyPair } from "../keys";
import { layersOf } from "../link-damage";
import { formatLink, LONGEST_LINK, redirectIn, type LinkTarget } from "../links";
import { isAccountId } from "../near/account-id";

export type CrowdKind = "poster" | "kiosk";

export interface CrowdCode {
  contractId: string;
  /** 32 hex digits. Whoever has them can claim every link. */
  seed: string;
  /** Where to send each claimer afterwards. */
  redirectUrl?: string | null;
}

export const MAX_CROWD_LINKS = 10_000;

const SEED_BYTES = 16;
/** `formatLink` takes only what looks like a key, so this holds the code's place. */
const STAND_IN = "0".repeat(88);

export const newCrowdSeed = (): string => bytesToHex(randomBytes(SEED_BYTES));

export const isCrowdSeed = (value: unknown): value is string =>
  typeof value === "string" && /^[\da-f]{32}$/.test(value);

/** Printed codes depend on this text, so it must never change. */
function derive(seed: string, purpose: string): Uint8Array {
  if (!isCrowdSeed(seed)) throw new LinkdropError("InvalidKey", "A seed is 32 hex digits in lower case.");
  return sha256(utf8ToBytes(`linkdrop/${seed}/${purpose}`));
}

export const crowdDropId = (seed: string): string => dropIdFrom(derive(seed, "drop"));

/** Links are numbered from 1. */
export const crowdKey = (seed: string, number: number): KeyPair => keyPairFromSeed(derive(seed, `link/${number}`));

/** Without it, a mistyped code would look like one whose links are all gone. */
const checksum = (seed: string, kind: CrowdKind) => bytesToHex(derive(seed, kind)).slice(0, 8);

/** Gives a link's usual form, with `<kind>-<seed><checksum>` in the secret's place. */
export function formatCrowdCode(kind: CrowdKind, { seed, redirectUrl, ...place }: CrowdCode & LinkTarget): string {
  const link = formatLink({ ...place, secretKey: STAND_IN, redirectUrl: redirectUrl ?? undefined });
  return link.replaceAll(STAND_IN, `${kind}-${seed}${checksum(seed, kind)}`);
}

/** Like `parseLink`, it reads a code that is quoted, wrapped over lines, escaped or inside a mail filter's address. */
export function parseCrowdCode(kind: CrowdKind, text: string): CrowdCode {
  const layers = typeof text === "string" && text.length <= LONGEST_LINK ? layersOf(text) : [];
  const pattern = new RegExp(`([\\w.-]+)/${kind}-([\\da-f]{32})([\\da-f]{8})`);
  const [, contractId, seed = "", check = ""] = pattern.exec(layers.at(-1) ?? "") ?? [];
  if (!isAccountId(contractId) || check !== checksum(seed, kind)) {
    throw new LinkdropError("InvalidLink", `This is not a ${kind}'s whole code. It may be cut short or mistyped.`);
  }
  return { contractId, seed, redirectUrl: redirectIn(layers, seed + check) };
}
