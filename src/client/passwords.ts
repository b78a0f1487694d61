import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, hexToBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { normalizePublicKey } from "./keys";

export interface PasswordParameters {
  /** What a person knows. It never goes on chain. */
  password: string;
  publicKey: string;
  /** Counted from 1. Leave it out for a password that guards every use of a link with one hash. */
  use?: number;
}

/** What a claim sends. It is public from then on, but opens only this use of this link. */
export const claimPassword = ({ password, publicKey, use }: PasswordParameters): string =>
  bytesToHex(sha256(utf8ToBytes(`${password}${normalizePublicKey(publicKey)}${use ?? ""}`)));

/** What the contract keeps to check a claim's password against. */
export const storedPassword = (parameters: PasswordParameters): string =>
  bytesToHex(sha256(hexToBytes(claimPassword(parameters))));
