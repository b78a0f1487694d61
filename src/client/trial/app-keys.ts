// The exit deletes the trial's key, which its funder knows too. These keys keep the holder signed in to the app.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { parseNear } from "../amounts";
import { signerOf, type Client } from "../client";
import { LinkdropError } from "../errors";
import { keyPairFromSeed, keyPairOf, type KeyPair } from "../keys";
import { wirePublicKey, type Action, type Plan } from "../near/actions";
import type { Outcome } from "../near/outcome";
import { getAccessKey } from "../near/query";
import { transact } from "../near/transact";
import { asHolder, type TrialHolder } from "./account";

/** What wallets give an app's key. */
const ALLOWANCE = parseNear("0.25 NEAR");

const pairFrom = (text: string) => keyPairFromSeed(sha256(utf8ToBytes(text)));

/** A key can call only one contract, and a link holds only one secret. So each contract's key follows from that. */
export const appKeyFor = (secretKey: string, contractId: string): KeyPair =>
  pairFrom(`app key ${keyPairOf(secretKey).secretKey} ${contractId}`);

/**
 * Gives the signer's account a function-call key for each contract, and returns the secret for the app's link. The
 * secret comes from an ed25519 signature, which is the same each time, so a repeat adds only the keys that are missing.
 */
export async function addAppKeys(client: Client, contractIds: readonly string[]): Promise<string> {
  const signer = signerOf(client);
  const { accountId } = signer;
  const { secretKey } = pairFrom(bytesToHex(await signer.sign(sha256(utf8ToBytes(`app secret of ${accountId}`)))));
  const actions: Action[] = [];
  for (const receiverId of new Set(contractIds)) {
    const { publicKey } = appKeyFor(secretKey, receiverId);
    if (await getAccessKey(client, { accountId, publicKey })) continue;
    const permission = { functionCall: { allowance: ALLOWANCE, receiverId, methodNames: [] } };
    actions.push({ addKey: { publicKey: wirePublicKey(publicKey), accessKey: { nonce: 0n, permission } } });
  }
  if (actions.length > 0) await transact(client, { plan: { receiverId: accountId, actions } });
  return secretKey;
}

/** Sends the transactions in turn. The network lets such a key make one call at a time, with no deposit. */
export async function callWithAppKeys(client: Client, holder: TrialHolder, plans: readonly Plan[]): Promise<Outcome[]> {
  const isAllowed = ({ actions: [only, ...more] }: Plan) =>
    more.length === 0 && only && "functionCall" in only && only.functionCall.deposit === 0n;
  if (!plans.every(isAllowed)) {
    const message = `A deposit, or several calls in one transaction, needs a wallet that holds ${holder.accountId}.`;
    throw new LinkdropError("WalletNeeded", message);
  }
  const outcomes = [];
  for (const plan of plans) {
    const { secretKey } = appKeyFor(holder.secretKey, plan.receiverId);
    outcomes.push(await transact(asHolder(client, { ...holder, secretKey }), { plan }));
  }
  return outcomes;
}
