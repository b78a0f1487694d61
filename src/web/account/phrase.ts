import { hmac } from "@noble/hashes/hmac.js";
import { sha512 } from "@noble/hashes/sha2.js";
import { utf8ToBytes } from "@noble/hashes/utils.js";
import { entropyToMnemonic, generateMnemonic, mnemonicToSeedSync } from "@scure/bip39";
import { wordlist } from "@scure/bip39/wordlists/english.js";
import type { KeyPair } from "../../client";
import { keyPairFromSeed } from "../../client/keys";

/** m/44'/397'/0', where NEAR wallets look for a phrase's key. */
const PATH = [44, 397, 0];
const HARDENED = 2 ** 31;

/** Twelve English BIP-39 words. */
export const generatePhrase = (): string => generateMnemonic(wordlist, 128);

export const phraseOfEntropy = (entropy: Uint8Array): string => entropyToMnemonic(entropy, wordlist);

/** SLIP-10 for ed25519: each node is a 32-byte key followed by a 32-byte chain code. */
export function keyPairOfPhrase(phrase: string): KeyPair {
  let node = hmac(sha512, utf8ToBytes("ed25519 seed"), mnemonicToSeedSync(phrase));
  for (const index of PATH) {
    const data = new Uint8Array(37);
    data.set(node.subarray(0, 32), 1);
    new DataView(data.buffer).setUint32(33, HARDENED + index);
    node = hmac(sha512, node.subarray(32), data);
  }
  return keyPairFromSeed(node.slice(0, 32));
}

export const publicKeyOfPhrase = (phrase: string): string => keyPairOfPhrase(phrase).publicKey;
