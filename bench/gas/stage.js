// A chain with the contract, tokens and a funder, and the ways in which the benchmark measures them.
import { createHash } from "node:crypto";
import { ed25519 } from "@noble/curves/ed25519.js";
import bs58 from "bs58";
import { keyFromSecret, near, NEAR, startChain, TGAS } from "../../tests/support/index.js";

const sum = (amounts) => amounts.reduce((total, amount) => total + BigInt(amount), 0n);

let keysMade = 0;

/** The same bytes on every run, since decoding a key costs a little more for some than for others. */
const nextSeed = () => createHash("sha256").update(`bench ${keysMade++}`).digest();

export function seededKeys(count) {
  return Array.from({ length: count }, () => {
    const seed = nextSeed();
    return keyFromSecret(`ed25519:${bs58.encode(Buffer.concat([seed, ed25519.getPublicKey(seed)]))}`);
  });
}

/** Public keys that nobody signs with, which take no time to make. */
export const fillerKeys = (count) => Array.from({ length: count }, () => `ed25519:${bs58.encode(nextSeed())}`);

export async function startStage({ plain = false } = {}) {
  keysMade = 0;
  const chain = await startChain();
  const drops = await chain.deployLinkdrop("drops", { plain, balance: near(1000) });
  const funder = await chain.createAccount("funder", { balance: near(10_000_000) });
  const alice = await chain.createAccount("alice");
  const ft = await chain.deployFt();
  const nft = await chain.deployNft();
  const recorder = await chain.deployRecorder();
  await ft.mint(funder, 10n ** 30n);
  await ft.register(drops);
  return new Stage({ chain, drops, funder, alice, ft, nft, recorder });
}

class Stage {
  #nextId = 1_000_000_000;

  constructor(parts) {
    Object.assign(this, parts);
  }

  /** With all the gas that the protocol allows, which the plain build needs. */
  asFunder(method, args, deposit = 0n) {
    return this.funder.call(this.drops, method, args, { deposit, gas: 1000n * TGAS });
  }

  /** A v2-shaped drop of 1 NEAR a use. The excess stays in the funder's balance. */
  async createDrop(keys, args = {}) {
    const dropId = `${this.#nextId++}`;
    const all = { drop_id: dropId, public_keys: keys, deposit_per_use: NEAR, ...args };
    return { dropId, outcome: await this.asFunder("create_drop", all, near(2000)) };
  }

  async requiredGas(key) {
    return BigInt((await this.drops.view("get_key_information", { key })).required_gas);
  }

  /** The contract's own figure for the least gas that this drop's links can ask for. */
  async leanest(args = {}) {
    const quote = { account_id: this.funder, deposit_per_use: NEAR, ft_storage: near(0.00125), ...args };
    const refusal = await this.drops.view("quote_drop", { ...quote, required_gas: "1" }).catch((error) => error);
    if (refusal.code !== "RequiredGasTooLow") throw refusal;
    return BigInt(refusal.facts.needed_gas);
  }

  /** Attaches exactly `required_gas`. */
  async claim(key, args, expected = true) {
    const outcome = await this.drops.claim(key, args, { gas: await this.requiredGas(key) });
    if (outcome.value !== expected) throw outcome.error ?? new Error(`The claim answered: ${outcome.logs.join("\n")}`);
    return outcome;
  }

  newAccount() {
    return { new_account_id: this.chain.freshId("guest"), new_public_key: seededKeys(1)[0] };
  }

  async funderWorth() {
    return (await this.funder.balance()) + (await this.drops.balanceOf(this.funder));
  }

  /**
   * `own` counts the transaction and the receipts that run on the contract's account. `floor` is what is left of it
   * without the contract's code: the fees for the same receipts and actions.
   */
  gasOf({ raw, gas }) {
    const own = raw.receipts_outcome
      .map(({ outcome }) => outcome)
      .filter(({ executor_id, tokens_burnt }) => executor_id === this.drops.id && tokens_burnt !== "0");
    const costs = own.flatMap(({ metadata }) => metadata.gas_profile ?? []);
    const ownGas = sum([raw.transaction_outcome.outcome, ...own].map(({ gas_burnt }) => gas_burnt));
    const code = sum(costs.filter((cost) => cost.cost_category === "WASM_HOST_COST").map((cost) => cost.gas_used));
    return { own: ownGas, all: gas, floor: ownGas - code };
  }
}
