// Accounts with shortcuts for the contract that they run.
import { Account, actions } from "./account.js";
import { near, TGAS } from "./units.js";

/** What wallets attach to a claim. */
const WALLET_GAS = 100n * TGAS;

export class Linkdrop extends Account {
  /** Signed as the contract with the link's key. Like `tryCall`, it resolves to an Outcome whatever happens. */
  claim(key, args, options) {
    return this.chain.transactions.send(this.prepareClaim(key, args, options));
  }

  /** `args` with a `new_account_id` make it a `create_account_and_claim`. */
  prepareClaim(key, args, { gas = WALLET_GAS, method } = {}) {
    const name = method ?? (args.new_account_id === undefined ? "claim" : "create_account_and_claim");
    return this.prepare(this, name, args, { key, gas });
  }

  /** Deploys today's code and migrates. The Outcome's value is the format's version. */
  async upgrade() {
    return (await this.chain.transactions.send(this.prepareUpgrade())).orThrow();
  }

  prepareUpgrade() {
    const batch = [actions.deploy("linkdrop"), actions.call("migrate", {}, { gas: 10n * TGAS })];
    return { signerId: this.id, key: this.key, receiverId: this.id, actions: batch };
  }

  /** What the contract owes an account in NEAR. */
  async balanceOf(account) {
    return BigInt(await this.view("get_user_balance", { account_id: account }));
  }
}

/** The controls act through the root's key, so they leave the fixture's own balance alone. */
class Switchable extends Account {
  /** `behaviour` is described in tests/fixtures/lib/mischief.ts; a kind alone will do, such as "panic". */
  misbehave(method, behaviour) {
    const described = typeof behaviour === "string" ? { kind: behaviour } : behaviour;
    return this.chain.root.call(this, "set_behaviour", { method, behaviour: described });
  }

  /** Ends every misbehaviour, and a pause. */
  behave() {
    return this.chain.root.call(this, "reset_behaviour");
  }
}

class Token extends Switchable {
  pause(paused = true) {
    return this.chain.root.call(this, "set_paused", { paused });
  }
}

export class Ft extends Token {
  /** Also registers the account. */
  mint(account, amount) {
    return this.chain.root.call(this, "mint", { account_id: account, amount: BigInt(amount) });
  }

  register(account) {
    return this.chain.root.call(this, "storage_deposit", { account_id: account }, { deposit: near(1) });
  }

  async isRegistered(account) {
    return (await this.view("storage_balance_of", { account_id: account })) !== null;
  }

  async balanceOf(account) {
    return BigInt(await this.view("ft_balance_of", { account_id: account }));
  }

  /** To stock a drop, `msg` is its id. The Outcome's value is the amount that the receiver kept. */
  transferCall(sender, receiver, amount, msg, options) {
    const args = { receiver_id: receiver, amount: BigInt(amount), msg };
    return sender.call(this, "ft_transfer_call", args, { deposit: 1n, ...options });
  }
}

export class Nft extends Token {
  mint(account, tokenId, metadata) {
    return this.chain.root.call(this, "nft_mint", { receiver_id: account, token_id: tokenId, metadata });
  }

  async ownerOf(tokenId) {
    return (await this.view("nft_token", { token_id: tokenId }))?.owner_id ?? null;
  }

  /** To stock a drop, `msg` is its id. The Outcome's value tells whether the receiver kept the token. */
  transferCall(sender, receiver, tokenId, msg, options) {
    const args = { receiver_id: receiver, token_id: tokenId, msg };
    return sender.call(this, "nft_transfer_call", args, { deposit: 1n, ...options });
  }
}

export class Recorder extends Account {
  /** Oldest first: `{ method, args (the raw text), deposit, predecessor_id, prepaid_gas, block_height }`. */
  calls(fromIndex = 0) {
    return this.view("get_calls", { from_index: fromIndex });
  }

  async lastCall() {
    const count = await this.view("get_call_count");
    return count === 0 ? undefined : (await this.calls(count - 1))[0];
  }
}

export class Rogue extends Switchable {
  calls(fromIndex = 0) {
    return this.view("get_calls", { from_index: fromIndex });
  }
}
