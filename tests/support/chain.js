import { setTimeout } from "node:timers/promises";
import { Account, actions } from "./account.js";
import { batchQueries } from "./batched-queries.js";
import { Ft, Linkdrop, Nft, Recorder, Rogue } from "./contracts.js";
import { Key, newKey } from "./keys.js";
import { Pool, withNulls } from "./pool.js";
import { startWorker, usesRealNode } from "./sandbox.js";
import { Transactions } from "./transactions.js";
import { near } from "./units.js";

const CONTRACT_METADATA = { version: "test", link: "https://example.com/linkdrop" };
const linkdropWasm = (plain) => (plain ? "plain/linkdrop" : "linkdrop");

/**
 * One per test file. End it with `test.after.always(() => chain.stop())`. `harsh` is what `harden` takes, but set-up
 * is quicker if that is called after it.
 */
export async function startChain({ harsh, chainId, rootId } = {}) {
  const worker = await startWorker({ chainId, rootId });
  if (!usesRealNode) batchQueries(worker.provider);
  const chain = new Chain(worker, new Key(await worker.rootAccount.getKey()));
  if (harsh) await chain.harden(harsh === true ? {} : harsh);
  return chain;
}

class Chain {
  #namesGiven = 0;
  #registrar;
  #stopped;

  constructor(worker, rootKey) {
    this.worker = worker;
    this.provider = worker.provider;
    this.rpcUrl = worker.provider.connection.url;
    this.transactions = new Transactions(worker.provider);
    this.root = new Account(this, worker.rootAccount.accountId, rootKey);
    // A file whose set-up throws never reaches its `after` hook.
    process.once("exit", () => this.stop());
  }

  stop() {
    return (this.#stopped ??= this.worker.tearDown());
  }

  /** Turns timed blocks on, or changes their settings. docs/localnet.md lists those. */
  async harden(settings = {}) {
    await this.settle();
    await this.provider.sendJsonRpc("localnet_harden", withNulls(settings));
    this.transactions.isTimed = true;
  }

  /** A pool of unreliable nodes in front of this chain. The helpers here go round it. It stops with the chain. */
  async startPool(settings = {}) {
    return new Pool(this.provider, await this.provider.sendJsonRpc("localnet_start_pool", withNulls(settings)));
  }

  async height() {
    return (await this.provider.block({ finality: "optimistic" })).header.height;
  }

  /** Waits until the chain has grown by this many heights. */
  async waitBlocks(count) {
    for (const target = (await this.height()) + count; (await this.height()) < target;) await setTimeout(10);
  }

  /** An unused account id directly under the root. */
  freshId(prefix = "user") {
    return `${prefix}-${++this.#namesGiven}.${this.root.id}`;
  }

  /** A handle on any account id, whether or not it exists. */
  account(id, key) {
    return new Account(this, id, key);
  }

  /** Creates `<name>` under the root, or an account with a fresh id. */
  createAccount(name, { balance = near(1000), parent } = {}) {
    return this.#create(Account, name, { balance, parent }, []);
  }

  /** Creates an account that runs build/<wasm>.wasm, or that of a `release`, and calls `new` with any `init`. */
  deploy(name, wasm, { init, release, balance = near(100), parent, as = Account } = {}) {
    const setUp = [actions.deploy(wasm, release), ...(init ? [actions.call("new", init)] : [])];
    return this.#create(as, name, { balance, parent }, setUp);
  }

  /** Gives the root account `create_account`, as `near` and `testnet` have. */
  deployRegistrar() {
    const init = { root_account: this.root, owner_id: this.root, contract_metadata: CONTRACT_METADATA };
    return (this.#registrar ??= this.root.transact(this.root, [actions.deploy("linkdrop"), actions.call("new", init)]));
  }

  /** The linkdrop contract. Its root and its owner are the chain's root account, unless others are given. */
  async deployLinkdrop(name = "drops", { root, owner = this.root, plain = false, release, balance } = {}) {
    if (root === undefined) await this.deployRegistrar();
    const init = { root_account: root ?? this.root, owner_id: owner, contract_metadata: CONTRACT_METADATA };
    return this.deploy(name, linkdropWasm(plain), { init, release, balance, as: Linkdrop });
  }

  /** A POAP collection that the chain's root owns, and that `minter` may mint. */
  async deployPoap(minter, { name = "poap", release } = {}) {
    const init = { owner_id: this.root, metadata: { spec: "nft-1.0.0", name: "Events", symbol: "EVT" } };
    const poap = await this.deploy(name, "poap", { init, release });
    await this.root.call(poap, "add_approved_minter", { account_id: minter });
    return poap;
  }

  /** `metadata` replaces fields of the default: "Test Token", TEST, 6 decimals. */
  deployFt(name = "ft", metadata) {
    return this.#deployToken(Ft, name, "fixtures/ft", metadata);
  }

  deployNft(name = "nft", metadata) {
    return this.#deployToken(Nft, name, "fixtures/nft", metadata);
  }

  deployRecorder(name = "recorder") {
    return this.deploy(name, "fixtures/recorder", { as: Recorder });
  }

  deployRogue(name = "rogue") {
    return this.deploy(name, "fixtures/rogue", { as: Rogue });
  }

  /** Sends calls from `prepare` and `prepareClaim` so that they land in one block. Resolves to their Outcomes. */
  async together(requests) {
    return (await this.inBlocks([requests]))[0];
  }

  /** The same for consecutive blocks, one list of calls each; an empty list skips a block. Outcomes nest likewise. */
  inBlocks(blocks) {
    return this.transactions.sendInBlocks(blocks);
  }

  /** Waits for every transaction that was sent here and not awaited. */
  settle() {
    return this.transactions.settle();
  }

  /** The latest block's time in nanoseconds. */
  async now() {
    return BigInt((await this.provider.block({ finality: "optimistic" })).header.timestamp_nanosec);
  }

  /** Skips blocks until the chain's clock has reached `timeNs`. It may overshoot by a few blocks. */
  async skipTo(timeNs) {
    let blocks = 1n;
    for (let now = await this.now(); now < timeNs;) {
      await this.provider.fastForward(Number(blocks));
      const before = now;
      now = await this.now();
      // Nodes differ in their block time, so go half the remaining way at the pace just seen.
      blocks = ((timeNs - now) * blocks) / (now - before) / 2n + 1n;
    }
  }

  #deployToken(kind, name, wasm, metadata) {
    const setUp = [actions.deploy(wasm), ...(metadata ? [actions.call("set_metadata", metadata)] : [])];
    return this.#create(kind, name, { balance: near(100) }, setUp);
  }

  async #create(Kind, name, { balance, parent = this.root }, setUp) {
    const id = `${name ?? `user-${++this.#namesGiven}`}.${parent.id}`;
    const account = new Kind(this, id, newKey());
    await parent.transact(id, [
      actions.createAccount(),
      actions.transfer(balance),
      actions.addFullAccessKey(account.key),
    ]);
    // A contract's `new` is open only to its own account.
    if (setUp.length > 0) await account.transact(account, setUp);
    return account;
  }
}
