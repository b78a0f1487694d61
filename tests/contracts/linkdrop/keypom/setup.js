import { createHash } from "node:crypto";
import { checkSolvencyAfterEach } from "../core/setup.js";
import { near, newKeys, startChainWith } from "../../../support/index.js";

export const MINUTE = 60_000_000_000n;

export const NO_FIELDS = { account_id_field: null, drop_id_field: null, key_id_field: null, funder_id_field: null };

/** Enough for any drop here. A v2-shaped call leaves the rest in the balance. */
export const AMPLE = { deposit: near(50) };

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** What the claimer sends. Without a use it is a password for the whole key. */
export const claimPassword = (base, key, use = "") => sha256(`${base}${key.publicKey}${use}`);

/** What the funder stores. */
export const storedPassword = (base, key, use) => sha256(Buffer.from(claimPassword(base, key, use), "hex"));

/** The error that a call or a view ends with, or null. */
export const errorOf = (promise) =>
  promise.then(
    () => null,
    (error) => error,
  );

export const codeOf = async (promise) => (await errorOf(promise))?.code;

export const withTokens = async ({ chain, drops, funder }) => {
  const [ft, nft] = await Promise.all([chain.deployFt(), chain.deployNft()]);
  await Promise.all([ft.mint(funder, 10n ** 30n), ft.register(drops)]);

  /** Mints NFTs to the funder and sends them into a drop, in this order. */
  async function stockNfts(dropId, tokenIds) {
    await Promise.all(tokenIds.map((tokenId) => nft.mint(funder, tokenId)));
    const send = (token_id) =>
      funder.prepare(nft, "nft_transfer_call", { receiver_id: drops, token_id, msg: dropId }, { deposit: 1n });
    await chain.inBlocks(tokenIds.map((tokenId) => [send(tokenId)]));
  }
  return { ft, nft, stockNfts };
};

/**
 * A chain with the contract, a funder and two claimers, and shortcuts that act as that funder. `setUpMore` adds to
 * them; it runs here because ava allows no waiting between the hooks and the tests.
 */
export async function startWorld(test, setUpMore = () => ({})) {
  const { chain, drops, alice, bob } = await startChainWith("drops", "alice", "bob");
  const funder = await chain.createAccount("funder", { balance: near(100_000) });
  const more = await setUpMore({ chain, drops, funder });
  test.after.always(() => chain.stop());
  checkSolvencyAfterEach(test, drops);
  let dropCount = 0;

  return {
    ...more,
    chain,
    drops,
    funder,
    alice,
    bob,

    /** A v2-shaped drop of 1 NEAR a use, unless `fields` say otherwise. */
    async createV2(fields, { keys = newKeys(1), by = funder } = {}) {
      const args = { public_keys: keys, deposit_per_use: near(1), ...fields };
      return { dropId: (await by.call(drops, "create_drop", args, AMPLE)).value, keys, key: keys[0] };
    },

    /** `each` is added to every entry of `key_data`. */
    async createV3(assetData, { keys = newKeys(1), each, by = funder, ...fields } = {}) {
      const keyData = keys.map((key) => ({ public_key: key, ...each }));
      const args = { drop_id: `drop-${++dropCount}`, asset_data: assetData, key_data: keyData, ...fields };
      await by.call(drops, "create_drop", args, AMPLE);
      return { dropId: args.drop_id, keys, key: keys[0] };
    },

    keyInfo: (key) => drops.view("get_key_information", { key }),
    allowanceOf: async (key) => BigInt((await drops.accessKey(key)).FunctionCall.allowance),
    dropInfo: (dropId) => drops.view("get_drop_information", { drop_id: dropId }),

    /** How much an account's balance in the contract grows while `action` runs. */
    async creditOf(account, action) {
      const before = await drops.balanceOf(account);
      await action();
      return (await drops.balanceOf(account)) - before;
    },
  };
}
