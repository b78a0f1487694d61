// The longest and dearest values that the contract accepts.
import { randomBytes } from "node:crypto";
import bs58 from "bs58";
import { actions, near, newKey } from "../../../../support/index.js";

/** JSON spells it in six bytes, so it makes the longest events and arguments. */
export const CONTROL = "\u0001";
export const LONGEST_TOKEN_PAD = CONTROL.repeat(252);
export const HASH = "ab".repeat(32);

let count = 0;

export const longDropId = () => `${++count}`.padEnd(64, CONTROL);

/** The first part of a 64-character id under the root. */
export const longName = (prefix = "long") => `${prefix}-${++count}-`.padEnd(64 - ".test.near".length, "x");

export const implicitId = () => randomBytes(32).toString("hex");
export const ethereumId = () => `0x${randomBytes(20).toString("hex")}`;

/** A public key that nobody can sign with. */
export const unusedKey = () => `ed25519:${bs58.encode(randomBytes(32))}`;
export const unusedLongKey = () => `secp256k1:${bs58.encode(randomBytes(64))}`;

/** Paying one costs the most gas. */
export async function createImplicitAccount(chain, balance = near(100_000)) {
  const key = newKey();
  const id = Buffer.from(key.pair.getPublicKey().data).toString("hex");
  await chain.root.transact(id, [actions.transfer(balance)]);
  return chain.account(id, key);
}
