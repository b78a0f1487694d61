import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes, randomBytes } from "@noble/hashes/utils.js";
import { serialize } from "borsh";
import bs58 from "bs58";
import { SCHEMA } from "near-js-transactions";
import { signerOf, type Client } from "../client";
import type { Signer } from "../keys";
import { checkAccountId } from "./account-id";
import { wirePublicKey, type Plan } from "./actions";
import { toBase64 } from "./base64";
import { accessKeyNotFound, accountNotFound } from "./failures";
import { getAccessKey, getAccount, getBlock } from "./query";

/** Plain JSON without secrets, to be saved before it is sent. */
export interface SignedTransaction {
  hash: string;
  signerId: string;
  publicKey: string;
  nonce: string;
  blockHash: string;
  base64: string;
}

/**
 * Two programs that sign the same plan with one key and nonce would make one transaction, and both would take its
 * outcome for their own: two doors would admit one ticket. A random gap keeps them apart. The chain allows a million
 * nonces a block.
 */
const randomGap = () => BigInt(new DataView(randomBytes(2).buffer).getUint16(0));

async function chainNonce(client: Client, { accountId, publicKey }: Signer): Promise<bigint> {
  const key = await getAccessKey(client, { accountId, publicKey });
  if (key) return key.nonce;
  throw (await getAccount(client, { accountId }))
    ? accessKeyNotFound(accountId, publicKey)
    : accountNotFound(accountId);
}

/** Signs without sending. Transactions signed by one client get rising nonces, so several can be in flight. */
export async function signTransaction(client: Client, { receiverId, actions }: Plan): Promise<SignedTransaction> {
  const signer = signerOf(client);
  const { accountId: signerId, publicKey } = signer;
  checkAccountId(receiverId, "The receiver");
  const [onChain, block] = await Promise.all([chainNonce(client, signer), getBlock(client)]);

  const keyName = `${signerId} ${publicKey}`;
  const lastGiven = client.shared.nonces.get(keyName) ?? -1n;
  const nonce = (lastGiven > onChain ? lastGiven : onChain + randomGap()) + 1n;
  client.shared.nonces.set(keyName, nonce);

  const wireKey = wirePublicKey(publicKey);
  const transaction = { signerId, publicKey: wireKey, nonce, receiverId, blockHash: bs58.decode(block.hash), actions };
  const body = serialize(SCHEMA.Transaction, transaction);
  const hash = sha256(body);
  const data = await signer.sign(hash);
  const signature = "ed25519Key" in wireKey ? { ed25519Signature: { data } } : { secp256k1Signature: { data } };
  const base64 = toBase64(concatBytes(body, serialize(SCHEMA.Signature, signature)));
  return { hash: bs58.encode(hash), signerId, publicKey, nonce: `${nonce}`, blockHash: block.hash, base64 };
}
