import { createHash } from "node:crypto";
import bs58 from "bs58";
import { KeyPair, transactions } from "near-api-js-5";
import { startLocalnet } from "../../../tools/localnet/index";

export const NEAR = 10n ** 24n;
export const TGAS = 1e12;
export const actions = {
  ...transactions,
  call: (method, { args = "", gas = 100 * TGAS, deposit = 0n } = {}) =>
    transactions.functionCall(method, Buffer.from(args), BigInt(gas), deposit),
};

export const newKey = (curve = "ed25519") => KeyPair.fromRandom(curve);
export const failureOf = (result) => result.status.Failure.ActionError.kind;
export const valueOf = (result) => Buffer.from(result.status.SuccessValue, "base64").toString();
export const outcomesOf = (result) =>
  [result.transaction_outcome, ...result.receipts_outcome].map(({ outcome }) => outcome);
export const tokensBurnt = (result) =>
  outcomesOf(result).reduce((sum, outcome) => sum + BigInt(outcome.tokens_burnt), 0n);

/** Starts a chain in this process, with a client that shows replies as they are on the wire. */
export async function startNode(env = {}, options = {}) {
  const saved = process.env;
  process.env = {
    ...Object.fromEntries(Object.entries(saved).filter(([name]) => !name.startsWith("LOCALNET_"))),
    ...env,
  };
  const starting = startLocalnet(options);
  process.env = saved;
  return new Node(await starting);
}

class Node {
  #accounts = 0;
  #nonces = new Map();

  constructor(localnet) {
    Object.assign(this, localnet);
    this.root = { id: localnet.rootAccountId, key: KeyPair.fromString(localnet.rootSecretKey) };
  }

  /** The same client at another address. */
  at(rpcUrl) {
    return new Node({ ...this, rpcUrl });
  }

  async request(method, params) {
    const response = await fetch(this.rpcUrl, {
      method: "POST",
      body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
    });
    return { httpStatus: response.status, ...(await response.json()) };
  }

  async rpc(method, params) {
    const { result, error } = await this.request(method, params);
    if (error) throw new Error(JSON.stringify(error));
    return result;
  }

  query(request_type, account_id, more = {}) {
    return this.rpc("query", { request_type, account_id, finality: "final", ...more });
  }

  async balance(id) {
    return BigInt((await this.query("view_account", id)).amount);
  }

  accessKey({ id, key }) {
    return this.query("view_access_key", id, { public_key: key.getPublicKey().toString() });
  }

  async header(block_id) {
    return (await this.rpc("block", { block_id, finality: "final" })).header;
  }

  /** The heights at which a transaction and each of its receipts took effect, counted from `base` or from the first. */
  async heights(result, base) {
    const headers = await Promise.all(
      [result.transaction_outcome, ...result.receipts_outcome].map(({ block_hash }) => this.header(block_hash)),
    );
    return headers.map(({ height }) => height - (base ?? headers[0].height));
  }

  async sign(signer, receiverId, list, overrides = {}) {
    const { nonce = 0, block_hash } = await this.accessKey(signer);
    this.#nonces.set(signer, Math.max(nonce, this.#nonces.get(signer) ?? 0) + 1);
    const fields = { nonce: this.#nonces.get(signer), blockHash: block_hash, signWith: signer.key, ...overrides };
    const publicKey = signer.key.getPublicKey();
    const body = transactions.encodeTransaction(
      transactions.createTransaction(
        signer.id,
        publicKey,
        receiverId,
        BigInt(fields.nonce),
        list,
        bs58.decode(fields.blockHash),
      ),
    );
    const { signature } = fields.signWith.sign(createHash("sha256").update(body).digest());
    return Buffer.concat([body, Uint8Array.of(publicKey.keyType), signature]).toString("base64");
  }

  async send(...transaction) {
    return this.rpc("broadcast_tx_commit", [await this.sign(...transaction)]);
  }

  /** Why the node refuses a transaction. */
  async rejection(...transaction) {
    const { error } = await this.request("broadcast_tx_commit", [await this.sign(...transaction)]);
    return error.data.TxExecutionError.InvalidTxError;
  }

  freshId() {
    return `user-${++this.#accounts}.${this.root.id}`;
  }

  /** Pass a function for `code` if the contract must know its own account id. */
  async createAccount({ code, balance = 100n * NEAR } = {}) {
    const account = { id: this.freshId(), key: newKey() };
    const setUp = [
      actions.createAccount(),
      actions.transfer(balance),
      actions.addKey(account.key.getPublicKey(), actions.fullAccessKey()),
    ];
    if (code) setUp.push(actions.deployContract(typeof code === "function" ? code(account.id) : code));
    const { status } = await this.send(this.root, account.id, setUp);
    if (status.Failure) throw new Error(JSON.stringify(status));
    return account;
  }

  /** Adds a function-call key, and returns a signer that uses it. */
  async addCallKey(account, methods, allowance, receiverId = account.id) {
    const key = newKey();
    await this.send(account, account.id, [
      actions.addKey(key.getPublicKey(), actions.functionCallAccessKey(receiverId, methods, allowance)),
    ]);
    return { id: account.id, key };
  }
}
