// near-workspaces signs with one key per account and does not wait for refunds. A linkdrop's tests need both.
import { createHash } from "node:crypto";
import bs58 from "bs58";
import { createTransaction, encodeTransaction } from "near-api-js-5/lib/transaction.js";
import { ServerError } from "near-workspaces";
import { Outcome } from "./outcome.js";

const NONCE_RETRIES = 20;

/** A request is `{ signerId, key, receiverId, actions }`. */
export class Transactions {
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

  /** Signs all the requests first and then submits them in order without waiting, so that they share a block. */
  sendTogether(requests) {
    return this.#track(this.#sendAtOnce(requests));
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

  async #sendAtOnce(requests) {
    const signed = [];
    for (const request of requests) signed.push(await this.#sign(request));
    return Promise.all(signed.map((transaction) => this.#submit(transaction)));
  }

  async #submit(signed) {
    try {
      return Outcome.of(await this.#provider.sendJsonRpc("send_tx", { signed_tx_base64: signed, wait_until: "FINAL" }));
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
    const body = encodeTransaction(
      createTransaction(signerId, publicKey, receiverId, BigInt(nonce), actions, bs58.decode(block_hash)),
    );
    const { signature } = key.pair.sign(createHash("sha256").update(body).digest());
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
