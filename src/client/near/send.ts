// A node's "no" proves only what that node knows. A transaction is called dropped only on evidence from the chain.
import type { Client } from "../client";
import { isLinkdropError, LinkdropError } from "../errors";
import { dig } from "../json";
import { rejectionError } from "./failures";
import { catchUp, noteWrite, requireHeight } from "./freshness";
import { NonceSearch, outcomeUnknown } from "./nonce-search";
import { decidingReceipt, hasFinished, readOutcome, type Outcome, type RawOutcome } from "./outcome";
import { getAccount, readAccessKey, type AccessKey } from "./query";
import { exchange, rpcRefusal, triesWhileBehind, type RpcReply } from "./rpc";
import { forgetSigningFacts, type SignedTransaction } from "./sign";

/** Every receipt has run, though gas refunds may still be on their way. */
const WAIT_UNTIL = "EXECUTED_OPTIMISTIC";
/** The protocol takes a transaction for this long after the block that it names. */
const VALID_FOR_BLOCKS = 86_400;
const EXPIRIES_BEFORE_RENEWAL = 4;

/** Unlike one that is unfinished, a transaction that the node has forgotten can no longer change anything. */
export const isForgotten = (error: unknown) =>
  isLinkdropError(error, "OutcomeUnknown") && error.facts.isForgotten === true;

/** For `promise.catch`. */
export function nullIfForgotten(error: unknown): null {
  if (isForgotten(error)) return null;
  throw error;
}

const invalidityIn = ({ result, error }: RpcReply): unknown =>
  error ? dig(error.data, "TxExecutionError", "InvalidTxError") : dig(result, "status", "Failure", "InvalidTxError");

function accept(client: Client, hash: string, raw: RawOutcome): Outcome {
  noteWrite(client, decidingReceipt(raw).block_hash);
  return readOutcome(hash, raw);
}

/** "invalid" is a transaction that reached a block and was not run there. */
async function lookUp(client: Client, hash: string, signerId: string): Promise<Outcome | "invalid" | null> {
  // Asked to wait for a transaction that it has never seen, a node would only time out.
  for (const waitUntil of ["NONE", WAIT_UNTIL]) {
    const reply = await exchange(client, "tx", { tx_hash: hash, sender_account_id: signerId, wait_until: waitUntil });
    if (invalidityIn(reply) !== undefined) return "invalid";
    if (reply.error?.cause === "UNKNOWN_TRANSACTION") return null;
    if (reply.error) throw rpcRefusal("tx", reply.error);
    const isWhole =
      waitUntil === WAIT_UNTIL || /^(EXECUTED|FINAL)/.test(`${dig(reply.result, "final_execution_status")}`);
    if (isWhole && hasFinished(reply.result)) return accept(client, hash, reply.result);
  }
  throw outcomeUnknown(hash, "the node has not finished it");
}

/** Waits for a transaction that the node knows of. Null if it does not: it may be behind, or have forgotten. */
export async function findTransaction(
  client: Client,
  { hash, signerId }: Pick<SignedTransaction, "hash" | "signerId">,
): Promise<Outcome | null> {
  const found = await lookUp(client, hash, signerId);
  return found === "invalid" ? null : found;
}

/** For a transaction whose nonce had been used by `spentHeight`. Null if something else used it. */
async function findRun(client: Client, transaction: SignedTransaction, spentHeight: number): Promise<Outcome | null> {
  const { signerId, replaces = [] } = transaction;
  const hashes = [transaction.hash, ...replaces];
  for (const hash of hashes) {
    const outcome = await findTransaction(client, { hash, signerId });
    if (outcome) return outcome;
  }
  const included = await new NonceSearch(client, transaction).hashesAtSpending(spentHeight);
  inBlock: for (const hash of hashes.filter((own) => included.includes(own))) {
    for await (const _ of triesWhileBehind(client)) {
      const found = await lookUp(client, hash, signerId);
      if (found === "invalid") continue inBlock;
      if (found) return found;
    }
    throw outcomeUnknown(hash, "it is in a block, and the node does not show what came of it");
  }
  return null;
}

/** Whether a rejection is for something that a newer block has put right. */
async function isOutdated(client: Client, invalid: unknown, signerId: string, key: AccessKey): Promise<boolean> {
  const costIn = (...path: string[]) => {
    const cost = dig(invalid, ...path, "cost");
    return cost === undefined ? null : BigInt(`${cost}`);
  };
  const [ofAllowance, ofBalance] = [costIn("InvalidAccessKeyError", "NotEnoughAllowance"), costIn("NotEnoughBalance")];
  if (ofAllowance !== null) return (key.limits?.allowance ?? ofAllowance) >= ofAllowance;
  if (ofBalance !== null) return ((await getAccount(client, { accountId: signerId }))?.available ?? 0n) >= ofBalance;
  return /"(AccessKeyNotFound|SignerDoesNotExist|InvalidNonce|NonceTooLarge)"/.test(JSON.stringify(invalid));
}

function dropped(client: Client, transaction: SignedTransaction, reason: string): LinkdropError {
  const { hash } = transaction;
  forgetSigningFacts(client, transaction);
  return new LinkdropError("TransactionDropped", `Transaction ${hash} did not run: ${reason}.`, { hash });
}

/** What the chain's own state says to a node's rejection: an outcome, an error, or null to send the same bytes again. */
async function judgeRejection(client: Client, transaction: SignedTransaction, invalid: unknown) {
  const { signerId, publicKey, signedAt } = transaction;
  requireHeight(client, signedAt ?? 0);
  // A lack of NEAR or of a key may be old news to a newer node, which may also have taken an earlier try.
  if (invalid !== "Expired" && !dig(invalid, "InvalidNonce")) await catchUp(client);
  const { key, height } = await readAccessKey(client, { accountId: signerId, publicKey });
  if (key === null || key.nonce >= BigInt(transaction.nonce)) {
    requireHeight(client, height);
    const outcome = await findRun(client, transaction, height);
    if (outcome) return outcome;
    if (key) throw dropped(client, transaction, "another transaction of the same key overtook it");
    // The account has moved on to another key, which can sign the plan again.
    if (client.signer?.accountId === signerId && client.signer.publicKey !== publicKey)
      throw dropped(client, transaction, "its key was removed");
    const reason = dig(invalid, "SignerDoesNotExist") ? invalid : { InvalidAccessKeyError: { AccessKeyNotFound: {} } };
    throw rejectionError(reason, signerId, publicKey);
  }
  if (invalid === "Expired") {
    if (signedAt !== undefined && height > signedAt + VALID_FOR_BLOCKS)
      throw dropped(client, transaction, "it expired");
    return null;
  }
  if (await isOutdated(client, invalid, signerId, key)) return null;
  throw rejectionError(invalid, signerId, publicKey);
}

export interface SendOptions {
  /** @deprecated It has no effect: a node can pass a transaction on and then reject it, even the first time. */
  isFirstSend?: boolean;
  /** Signs and saves a copy with the same nonce and a newer block, for when no node knows the old block. */
  renew?: (transaction: SignedTransaction) => Promise<SignedTransaction>;
}

/**
 * Sends a signed transaction until its fate is known. Calling it again with the same transaction is always safe.
 *
 * - It ran: the outcome, whose `failure` says whether it went well.
 * - `TransactionDropped`: it never ran and never can, so the plan may be signed again.
 * - `NetworkUnavailable` or `OutcomeUnknown`: it may have run. Send this transaction again, never a new one.
 * - Any other error: the chain will not take it as things stand, as with `NotEnoughBalance`.
 */
export async function sendTransaction(
  client: Client,
  signed: SignedTransaction,
  { renew }: SendOptions = {},
): Promise<Outcome> {
  let transaction = signed;
  let expiries = 0;
  for await (const _ of triesWhileBehind(client)) {
    const reply = await exchange(client, "send_tx", { signed_tx_base64: transaction.base64, wait_until: WAIT_UNTIL });
    const invalid = invalidityIn(reply);
    if (invalid === undefined) {
      if (hasFinished(reply.result)) return accept(client, transaction.hash, reply.result);
      // A node can take a transaction and then lose it from its pool.
      if (reply.error && reply.error.cause !== "UNKNOWN_TRANSACTION") throw rpcRefusal("the transaction", reply.error);
      continue;
    }
    const outcome = await judgeRejection(client, transaction, invalid);
    if (outcome) return outcome;
    if (renew && invalid === "Expired" && ++expiries === EXPIRIES_BEFORE_RENEWAL)
      transaction = await renew(transaction);
  }
  throw outcomeUnknown(transaction.hash, "no node will take it or show it");
}
