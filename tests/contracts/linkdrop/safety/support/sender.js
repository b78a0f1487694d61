// The harness asks the node for a nonce and signs in JavaScript. Over a long run that costs more than the contract does.
import { createHash, createPrivateKey, generateKeyPairSync, sign } from "node:crypto";
import bs58 from "bs58";
import { Outcome, usesRealNode, keyFromSecret } from "../../../../support/index.js";
import { encodeArguments, TGAS } from "../../../../support/units.js";

const NONCES_PER_BLOCK = 1_000_000n;
const FUNCTION_CALL = 2;

class NativeKey {
  constructor(privateKey) {
    const { x, d } = privateKey.export({ format: "jwk" });
    this.privateKey = privateKey;
    this.bytes = Buffer.from(x, "base64url");
    this.publicKey = `ed25519:${bs58.encode(this.bytes)}`;
    this.seed = Buffer.from(d, "base64url");
  }

  get secretKey() {
    return `ed25519:${bs58.encode(Buffer.concat([this.seed, this.bytes]))}`;
  }

  toJSON() {
    return this.publicKey;
  }
}

export const newLinkKey = () => new NativeKey(generateKeyPairSync("ed25519").privateKey);

const accountKeys = new WeakMap();

function nativeKeyOf(key) {
  if (key instanceof NativeKey) return key;
  if (!accountKeys.has(key)) {
    const secret = Buffer.from(bs58.decode(key.secretKey.split(":")[1]));
    const [d, x] = [secret.subarray(0, 32), secret.subarray(32)].map((half) => half.toString("base64url"));
    accountKeys.set(key, new NativeKey(createPrivateKey({ format: "jwk", key: { kty: "OKP", crv: "Ed25519", d, x } })));
  }
  return accountKeys.get(key);
}

function unsigned(value, bytes) {
  return Buffer.from(value.toString(16).padStart(2 * bytes, "0"), "hex").reverse();
}

const sized = (bytes) => [unsigned(bytes.length, 4), bytes];
const text = (value) => sized(Buffer.from(value));

function signCall({ signer, key = signer.key, receiver, method, args, gas, deposit }, nonce, blockHash) {
  const { bytes, privateKey } = nativeKeyOf(key);
  const body = Buffer.concat([
    ...text(signer.id),
    Buffer.of(0),
    bytes,
    unsigned(nonce, 8),
    ...text(receiver.id),
    blockHash,
    unsigned(1, 4),
    Buffer.of(FUNCTION_CALL),
    ...text(method),
    ...sized(encodeArguments(args)),
    unsigned(gas, 8),
    unsigned(deposit, 16),
  ]);
  const signature = sign(null, createHash("sha256").update(body).digest(), privateKey);
  return Buffer.concat([body, Buffer.of(0), signature]).toString("base64");
}

export function call(signer, receiver, method, args, { key, gas = 150n * TGAS, deposit = 0n } = {}) {
  return { signer, receiver, method, args, key, gas, deposit };
}

/** Like `chain.inBlocks`, for lists of `call`s. */
export async function sendInBlocks(chain, blocks) {
  if (usesRealNode) {
    const prepare = ({ signer, receiver, method, args, key, ...options }) =>
      signer.prepare(receiver, method, args, { ...options, key: keyFromSecret((key ?? signer.key).secretKey) });
    return chain.inBlocks(blocks.map((calls) => calls.map(prepare)));
  }
  const { height, hash } = (await chain.provider.block({ finality: "final" })).header;
  const blockHash = bs58.decode(hash);
  // Above the nonce that any key starts with, even one that is added while these blocks run.
  const nonceOf = (block, index) => BigInt(height + block) * NONCES_PER_BLOCK + BigInt(index + 1);
  const signed = blocks.map((calls, block) =>
    calls.map((one, index) => signCall(one, nonceOf(block, index), blockHash)),
  );
  const replies = await chain.provider.sendJsonRpc("localnet_send_blocks", { blocks: signed });
  const outcomeOf = (reply) =>
    reply.error ? Outcome.ofRejection({ message: JSON.stringify(reply.error), type: "Rejected" }) : Outcome.of(reply);
  return replies.map((block) => block.map(outcomeOf));
}
