import { KeyPair } from "near-workspaces";

/** A key pair. In call arguments it stands for its public key. */
export class Key {
  constructor(pair) {
    this.pair = pair;
    this.publicKey = pair.getPublicKey().toString();
    this.secretKey = pair.toString();
  }

  /** The public key without `ed25519:`, as wallets send it. */
  get bare() {
    return this.publicKey.replace("ed25519:", "");
  }

  toJSON() {
    return this.publicKey;
  }
}

export const newKey = (curve = "ed25519") => new Key(KeyPair.fromRandom(curve));
export const newKeys = (count, curve) => Array.from({ length: count }, () => newKey(curve));
export const keyFromSecret = (secretKey) => new Key(KeyPair.fromString(secretKey));
