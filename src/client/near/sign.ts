import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes, randomBytes } from "@noble/hashes/utils.js";
import { deserialize, serialize } from "borsh";
import bs58 from "bs58";
import { SCHEMA } from "near-js-transactions";
import { signerOf, type Client, type SigningFacts } from "../client";
import type { Signer } from "../keys";
import { checkAccountId } from "./account-id";
import { wirePublicKey, type Plan } from "./actions";
import { fromBase64, toBase64 } from "./base64";
import { accessKeyNotFound, accountNotFound } from "./failures";
import { requireHeight } from "./freshness";
import { getAccessKey, getAccount, getBlock, readAccessKey } from "./query";

/** Plain JSON without secrets, to be saved before it is sent. */
export interface SignedTransaction {
  hash: string;
  signerId: string;
  publicKey: string;
  nonce: string;
  blockHash: string;
  base64: string;
  /** The highest block that was known at the signing. The transaction can only be in a later one. */
  signedAt?: number;
  /** The hashes of earlier copies with the same nonce. At most one of them all can run. */
  replaces?: string[];
}

const REUSE_FOR_MS = 30_000;

/**
 * Two programs that sign the same plan with one key and nonce would make one transaction, and both would take its
 * outcome for their own: two doors would admit one ticket. A random gap keeps them apart. The chain allows a million
 * nonces a block.
 */
const randomGap = () => BigInt(new DataView(randomBytes(2).buffer).getUint16(0)) + 1n;

async function readNonce(client: Client, { accountId, publicKey }: Signer): Promise<bigint> {
  const key = await getAccessKey(client, { accountId, publicKey });
  if (key) return key.nonce;
  throw (await getAccount(client, { accountId }))
    ? accessKeyNotFound(accountId, publicKey)
    : accountNotFound(accountId);
}

function signingFacts({ shared }: Client, accountId: string, publicKey: string): SigningFacts {
  const keyName = `${accountId} ${publicKey}`;
  const facts = shared.signing.get(keyName) ?? { lastNonce: -1n, asked: null };
  shared.signing.set(keyName, facts);
  return facts;
}

/** For when a transaction was dropped, which shows that its nonce or its block was out of date. */
export function forgetSigningFacts(client: Client, { signerId, publicKey }: SignedTransaction): void {
  signingFacts(client, signerId, publicKey).asked = null;
}

async function nextNonceAndBlock(client: Client, signer: Signer): Promise<{ nonce: bigint; blockHash: string }> {
  const facts = signingFacts(client, signer.accountId, signer.publicKey);
  if (!facts.asked || Date.now() - facts.asked.at > REUSE_FOR_MS) {
    const both = Promise.all([readNonce(client, signer), getBlock(client)]);
    facts.asked = { at: Date.now(), answer: both.then(([chainNonce, { hash }]) => ({ chainNonce, blockHash: hash })) };
  }
  const { chainNonce, blockHash } = await facts.asked.answer.catch((error: unknown) => {
    facts.asked = null;
    throw error;
  });
  facts.lastNonce = (facts.lastNonce > chainNonce ? facts.lastNonce : chainNonce + randomGap()) + 1n;
  return { nonce: facts.lastNonce, blockHash };
}

async function sign(client: Client, plan: Plan, nonce: bigint, blockHash: string): Promise<SignedTransaction> {
  const signer = signerOf(client);
  const { accountId: signerId, publicKey } = signer;
  const signedAt = client.shared.freshness.seenHeight;
  const wireKey = wirePublicKey(publicKey);
  const transaction = { ...plan, signerId, publicKey: wireKey, nonce, blockHash: bs58.decode(blockHash) };
  const body = serialize(SCHEMA.Transaction, transaction);
  const hash = sha256(body);
  const data = await signer.sign(hash);
  const signature = "ed25519Key" in wireKey ? { ed25519Signature: { data } } : { secp256k1Signature: { data } };
  const base64 = toBase64(concatBytes(body, serialize(SCHEMA.Signature, signature)));
  return { hash: bs58.encode(hash), signerId, publicKey, nonce: `${nonce}`, blockHash, base64, signedAt };
}

/** Signs without sending. Transactions signed by one client get rising nonces, so several can be in flight. */
export async function signTransaction(client: Client, plan: Plan): Promise<SignedTransaction> {
  const signer = signerOf(client);
  checkAccountId(plan.receiverId, "The receiver");
  const { nonce, blockHash } = await nextNonceAndBlock(client, signer);
  return sign(client, plan, nonce, blockHash);
}

/** The same actions and nonce on a recent block. It gives `old` back if the nonce is used, or the key is not at hand. */
export async function renewTransaction(client: Client, old: SignedTransaction): Promise<SignedTransaction> {
  const { signerId: accountId, publicKey } = old;
  if (client.signer?.publicKey !== publicKey || client.signer.accountId !== accountId) return old;
  const block = await getBlock(client);
  requireHeight(client, block.height);
  const { key, height } = await readAccessKey(client, { accountId, publicKey });
  if (key === null || key.nonce >= BigInt(old.nonce)) return old;
  const { transaction } = deserialize(SCHEMA.SignedTransaction, fromBase64(old.base64)) as { transaction: Plan };
  const renewed = await sign(client, transaction, BigInt(old.nonce), block.hash);
  // No copy had run by that height, which is all that a search for one relies on.
  return { ...renewed, signedAt: height, replaces: [old.hash, ...(old.replaces ?? [])] };
}
