// near-workspaces signs with one key per account and does not wait for refunds. A linkdrop's tests need both.
import { createHash } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import bs58 from "bs58";
import { createTransaction, encodeTransaction } from "near-api-js-5/lib/transaction.js";
import { parseRpcError } from "near-api-js-5/lib/utils/rpc_errors.js";
import { ServerError } from "near-workspaces";
import { Outcome } from "./outcome.js";
import { usesRealNode } from "./sandbox.js";

const NONCE_RETRIES = 20;
const DEPLOY_CONTRACT = 1;

/** Borsh writes a contract byte by byte, which takes longer than deploying it, so code is copied in whole. */
function encodeQuickly(transaction) {
  const { actions } = transaction;
  if (!actions.some(({ deployContract }) => deployContract)) return encodeTransaction(transaction);
  const lengthOf = ({ length }) => Buffer.from(Uint32Array.of(length).buffer);
  const encodeWith = (some) => encodeTransaction(Object.assign(transaction, { actions: some }));
  const head = encodeWith([]);
  const parts = actions.flatMap((action) => {
    const code = action.deployContract?.code;
    return code ? [Buffer.of(DEPLOY_CONTRACT), lengthOf(code), code] : [encodeWith([action]).subarray(head.length)];
  });
  return Buffer.concat([head.subarray(0, -4), lengthOf(actions), ...parts]);
}

/** A request is `{ signerId, key, receiverId, actions }`. */
export class Transactions {
  /** Whether the chain's blocks come on a timer. */
  isTimed = false;
  #provider;
  #lastNonces = new Map();
  #inFlight = new Set();

  constructor(provider) {
    this.#provider = provider;
  }

  /** Sends a request and waits for its last refund. */
  send(request) {
    return this.#track(this.#sendInTurn(request));
  }

  /** Sends each list of requests in one block, and the lists in consecutive blocks. */
  sendInBlocks(blocks) {
    return this.#track(this.#sendInBlocks(blocks));
  }

  async settle() {
    while (this.#inFlight.size > 0) await Promise.allSettled(this.#inFlight);
  }

  #track(promise) {
    const tracked = promise.finally(() => this.#inFlight.delete(tracked));
    this.#inFlight.add(tracked);
    return tracked;
  }

  async #sendInTurn(request) {
    for (let retries = 0; ; retries++) {
      const outcome = await this.#submit(await this.#sign(request));
      // Concurrent transactions of one key can overtake each other.
      if (outcome.error?.code !== "InvalidNonce" || retries === NONCE_RETRIES) return outcome;
    }
  }

  async #sendInBlocks(blocks) {
    const signed = blocks.map(() => []);
    for (const [index, requests] of blocks.entries()) {
      for (const request of requests) signed[index].push(await this.#sign(request));
    }
    if (usesRealNode) return this.#submitBlockByBlock(signed);
    const replies = await this.#provider.sendJsonRpc("localnet_send_blocks", { blocks: signed });
    const outcomeOf = (reply) =>
      reply.error ? Outcome.ofRejection(parseRpcError(reply.error.data)) : Outcome.of(reply);
    return replies.map((block) => block.map(outcomeOf));
  }

  /** A real node gives no control over blocks. Sending just after one appears is the nearest thing. */
  async #submitBlockByBlock(signed) {
    const height = async () => (await this.#provider.block({ finality: "optimistic" })).header.height;
    const outcomes = [];
    for (const transactions of signed) {
      for (const start = await height(); (await height()) === start;) await setTimeout(20);
      outcomes.push(Promise.all(transactions.map((transaction) => this.#submit(transaction))));
    }
    return Promise.all(outcomes);
  }

  async #submit(signed) {
    try {
      const ask = (method, wait_until) => this.#provider.sendJsonRpc(method, { signed_tx_base64: signed, wait_until });
      if (!this.isTimed) return Outcome.of(await ask("send_tx", "FINAL"));
      // The provider repeats a request that times out, and a claim sent again is refused once its key is gone.
      await ask("send_tx", "INCLUDED");
      return Outcome.of(await ask("tx", "FINAL"));
    } catch (error) {
      if (error instanceof ServerError) return Outcome.ofRejection(error);
      throw error;
    }
  }

  async #sign({ signerId, key, receiverId, actions }) {
    const { nonce: chainNonce, block_hash } = await this.#accessKey(signerId, key);
    const name = `${signerId} ${key.publicKey}`;
    const nonce = Math.max(chainNonce, this.#lastNonces.get(name) ?? 0) + 1;
    this.#lastNonces.set(name, nonce);

    const publicKey = key.pair.getPublicKey();
    const body = encodeQuickly(
      createTransaction(signerId, publicKey, receiverId, BigInt(nonce), actions, bs58.decode(block_hash)),
    );
    const signature = key.sign(createHash("sha256").update(body).digest());
    return Buffer.concat([body, Uint8Array.of(publicKey.keyType), signature]).toString("base64");
  }

  /** A key that does not exist still signs, so that the refusal comes from the chain. */
  async #accessKey(signerId, key) {
    try {
      return await this.#provider.viewAccessKey(signerId, key.publicKey);
    } catch (error) {
      if (!/DoesNotExist/.test(error.type)) throw error;
      return { nonce: 0, block_hash: (await this.#provider.block({ finality: "final" })).header.hash };
    }
  }
}
