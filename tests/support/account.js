import { readFileSync } from "node:fs";
import * as workspaces from "near-workspaces";
import { CallError, parseAnswer } from "./outcome.js";
import { defaultReleaseOf, recordedFile } from "./releases.js";
import { encodeArguments, TGAS } from "./units.js";

export const idOf = (account) => account.id ?? account;

/** `readWasm("fixtures/ft")` reads build/fixtures/ft.wasm. With a `release`, it reads that release's build. */
export const readWasm = (name, release = defaultReleaseOf(name)) =>
  readFileSync(release ? recordedFile(release, `${name}.wasm`) : new URL(`../../build/${name}.wasm`, import.meta.url));

/** What `Account.transact` takes. */
export const actions = {
  call: (method, args = {}, { deposit = 0n, gas = 300n * TGAS } = {}) =>
    workspaces.functionCall(method, encodeArguments(args), BigInt(gas), BigInt(deposit)),
  transfer: (amount) => workspaces.transfer(BigInt(amount)),
  deploy: (wasmName, release) => workspaces.deployContract(readWasm(wasmName, release)),
  createAccount: () => workspaces.createAccount(),
  addFullAccessKey: (key) => workspaces.addKey(key.pair.getPublicKey(), workspaces.fullAccessKey()),
  deleteKey: (key) => workspaces.deleteKey(key.pair.getPublicKey()),
  deleteAccount: (beneficiary) => workspaces.deleteAccount(idOf(beneficiary)),
};

/** An account and the key that signs for it. In call arguments it stands for its id. */
export class Account {
  constructor(chain, id, key) {
    this.chain = chain;
    this.id = id;
    this.key = key;
  }

  /** Resolves to an Outcome, or throws its CallError. Options: `deposit`, `gas` (300 TGas), `key`. */
  async call(contract, method, args, options) {
    return (await this.tryCall(contract, method, args, options)).orThrow();
  }

  /** Resolves to an Outcome even if the call fails or the node refuses it. */
  tryCall(contract, method, args, options) {
    return this.chain.transactions.send(this.prepare(contract, method, args, options));
  }

  /** The same call, unsent, for `chain.together`. */
  prepare(contract, method, args, { key = this.key, ...options } = {}) {
    return { signerId: this.id, key, receiverId: idOf(contract), actions: [actions.call(method, args, options)] };
  }

  async transact(receiver, batch) {
    const request = { signerId: this.id, key: this.key, receiverId: idOf(receiver), actions: batch };
    return (await this.chain.transactions.send(request)).orThrow();
  }

  transfer(receiver, amount) {
    return this.transact(receiver, [actions.transfer(amount)]);
  }

  delete(beneficiary = this.chain.root) {
    return this.transact(this, [actions.deleteAccount(beneficiary)]);
  }

  /** Calls a view of this account's contract. A panic is thrown as a CallError. */
  async view(method, args = {}) {
    const encoded = encodeArguments(args).toString("base64");
    try {
      return parseAnswer((await this.chain.provider.viewCallRaw(this.id, method, encoded)).result);
    } catch (error) {
      throw CallError.fromViewError(error);
    }
  }

  async balance() {
    return BigInt((await this.chain.provider.viewAccount(this.id)).amount);
  }

  async storageUsage() {
    return (await this.chain.provider.viewAccount(this.id)).storage_usage;
  }

  exists() {
    return this.chain.provider.accountExists(this.id);
  }

  /** The key's permission (`"FullAccess"` or `{ FunctionCall }`), or null if it is not a key of this account. */
  async accessKey(key) {
    try {
      return (await this.chain.provider.viewAccessKey(this.id, key.publicKey ?? key)).permission;
    } catch (error) {
      if (error.type === "AccessKeyDoesNotExist") return null;
      throw error;
    }
  }

  toJSON() {
    return this.id;
  }

  toString() {
    return this.id;
  }
}
