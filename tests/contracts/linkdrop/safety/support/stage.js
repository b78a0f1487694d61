// A contract with next to no NEAR of its own, and a bystander whose holdings no test may change.
import { NEAR, near, newKey, newKeys, startChain, TGAS } from "../../../../support/index.js";
import { dropOf, ftAsset, nearAsset, nftAsset, REGISTRATION } from "./assets.js";
import { BYTE, faultsIn, readBooks, tokenFaultsIn } from "./books.js";

/** Less than the contract's own cushion, so that no fault can hide in the operator's money. */
export const OPERATORS_NEAR = near("0.01");

export async function leaveNoSpare(drops) {
  const kept = BigInt(await drops.storageUsage()) * BYTE + OPERATORS_NEAR;
  await drops.transfer(drops.chain.root, (await drops.balance()) - kept);
}

class Stage {
  #dropCount = 0;
  #tokenCount = 0;
  /** See `faultsIn`. */
  spentRegistration = 0n;
  /** Tokens that the contract still holds, although no drop does. */
  writtenOff = { ft: 0n, nfts: [] };

  /** A v3-shaped drop. Options: `links`, `keys`, `id`, `funder`, `deposit`, and those of `dropOf`. */
  async newDrop(
    assets,
    { links = 1, keys = newKeys(links), id, funder = this.funder, deposit = near(100), ...options } = {},
  ) {
    const dropId = id ?? `drop-${++this.#dropCount}`;
    await funder.call(this.drops, "create_drop", dropOf(dropId, keys, assets, options), { deposit });
    return { dropId, keys, key: keys[0] };
  }

  async stockFt(dropId, amount, { funder = this.funder, ft = this.ft } = {}) {
    await ft.mint(funder, amount);
    throwFailure(await ft.transferCall(funder, this.drops, amount, dropId));
  }

  /** Gives the tokens' ids. */
  async stockNfts(dropId, count, { funder = this.funder, nft = this.nft, pad = this.drops.id.slice(0, 8) } = {}) {
    const ids = Array.from({ length: count }, () => `${pad}${`${++this.#tokenCount}`.padStart(4, "0")}`);
    const mints = ids.map((token_id) =>
      funder.prepare(nft, "nft_mint", { receiver_id: funder, token_id, metadata: {} }),
    );
    const storage = funder.prepare(this.drops, "add_to_balance", {}, { deposit: near("0.005") * BigInt(count) });
    await this.chain.together([...mints, storage]);
    const transfers = ids.map((token_id) =>
      funder.prepare(nft, "nft_transfer_call", { receiver_id: this.drops, token_id, msg: dropId }, { deposit: 1n }),
    );
    (await this.chain.together(transfers)).forEach(throwFailure);
    return ids;
  }

  /** A call from the contract's own account, whose gas the operator pays back. */
  async asOperator(method, args) {
    const { tokensBurnt } = await this.drops.call(this.drops, method, args, { gas: 20n * TGAS });
    await this.chain.root.transfer(this.drops, tokensBurnt);
  }

  async requiredGas(key) {
    return BigInt((await this.drops.view("get_key_information", { key })).required_gas);
  }

  /** With the link's `required_gas`. */
  async claim(key, args) {
    return this.drops.claim(key, args, { gas: await this.requiredGas(key) });
  }

  /** The arguments that claim into a new account. */
  newAccount(parent = this.chain.root) {
    return { new_account_id: `${this.chain.freshId().split(".")[0]}.${parent}`, new_public_key: newKey() };
  }

  /** For a test whose claim pays for a registration and then gives its use back. */
  allowSpentRegistration() {
    this.spentRegistration += REGISTRATION;
  }

  async faults() {
    const books = await readBooks(this.drops);
    return { books, faults: [...faultsIn(books, this.spentRegistration), ...(await tokenFaultsIn(books, this))] };
  }
}

function throwFailure({ failures }) {
  if (failures.length > 0) throw failures[0];
}

function holdingsOf(account, books) {
  const links = books.links.filter((link) => link.payer_id === account.id);
  return {
    balance: books.accounts.find(({ id }) => id === account.id),
    drops: [...books.drops.values()].filter((drop) => drop.funder_id === account.id),
    links: Object.fromEntries(links.map((link) => [link.pk, [link, books.allowances.get(link.pk)]])),
  };
}

async function seatBystander(stage) {
  const { bystander: funder, ft, nft } = stage;
  const assets = [nearAsset(NEAR), ftAsset(ft, 50n), nftAsset(nft)];
  const { dropId, key } = await stage.newDrop(assets, { id: "bystanders", funder });
  await stage.stockFt(dropId, 50n, { funder });
  [stage.bystandersToken] = await stage.stockNfts(dropId, 1, { funder });
  stage.bystandersKey = key;
}

/** Starts the file's chain. Follow it with `checkAfterEachTest`, once the rest of the set-up is done. */
export async function startStage({ name = "drops" } = {}) {
  const chain = await startChain();
  const [drops, ft, nft, rogue, recorder, funder, bystander, alice] = await Promise.all([
    chain.deployLinkdrop(name),
    chain.deployFt(),
    chain.deployNft(),
    chain.deployRogue(),
    chain.deployRecorder(),
    chain.createAccount("funder", { balance: near(100_000) }),
    chain.createAccount("bystander"),
    chain.createAccount("alice"),
  ]);
  const stage = Object.assign(new Stage(), { chain, drops, ft, nft, rogue, recorder, funder, bystander, alice });
  await Promise.all([leaveNoSpare(drops), ft.register(drops)]);
  await seatBystander(stage);
  stage.bystandersHoldings = holdingsOf(bystander, await readBooks(drops));
  return stage;
}

/** Checks solvency, every token's place and the bystander's holdings. */
export function checkAfterEachTest(test, stage) {
  const { chain, ft, nft, rogue, bystander } = stage;
  test.after.always(() => chain.stop());
  test.afterEach.always(async (t) => {
    await chain.together([ft, nft, rogue].map((fixture) => chain.root.prepare(fixture, "reset_behaviour")));
    const { books, faults } = await stage.faults();
    t.deepEqual(faults, []);
    t.deepEqual(holdingsOf(bystander, books), stage.bystandersHoldings);
  });
}
