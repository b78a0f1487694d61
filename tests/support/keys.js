import { createPrivateKey, sign } from "node:crypto";
import bs58 from "bs58";
import { KeyPair } from "near-workspaces";

/** A key pair. In call arguments it stands for its public key. */
export class Key {
  #native;

  constructor(pair) {
    this.pair = pair;
    this.publicKey = pair.getPublicKey().toString();
    this.secretKey = pair.toString();
  }

  /** The public key without `ed25519:`, as wallets send it. */
  get bare() {
    return this.publicKey.replace("ed25519:", "");
  }

  /** Node signs many times faster than the pair does, but only with ed25519. */
  sign(message) {
    const [curve, secret] = this.secretKey.split(":");
    if (curve !== "ed25519") return this.pair.sign(message).signature;
    const [d, x] = [bs58.decode(secret).subarray(0, 32), bs58.decode(this.bare)].map((bytes) =>
      Buffer.from(bytes).toString("base64url"),
    );
    this.#native ??= createPrivateKey({ key: { kty: "OKP", crv: "Ed25519", d, x }, format: "jwk" });
    return sign(null, message, this.#native);
  }

  toJSON() {
    return this.publicKey;
  }
}

export const newKey = (curve = "ed25519") => new Key(KeyPair.fromRandom(curve));
export const newKeys = (count, curve) => Array.from({ length: count }, () => newKey(curve));
export const keyFromSecret = (secretKey) => new Key(KeyPair.fromString(secretKey));
