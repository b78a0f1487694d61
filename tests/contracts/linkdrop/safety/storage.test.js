// Storage charged against storage used. What is charged and unused is refundable, so it must never pass for spare NEAR.
import test from "ava";
import { PREFIX } from "../../../../src/contracts/linkdrop/state/prefixes.ts";
import { NEAR, near, newKey } from "../../../support/index.js";
import { aCall, dropOf, ftAsset, nearAsset, nftAsset } from "./support/assets.js";
import { BYTE, everyPage, recordsOf } from "./support/books.js";
import { HASH, longDropId, longName, unusedKey, unusedLongKey } from "./support/extremes.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, ft, nft, rogue, funder } = stage;
const buyer = await chain.createAccount(longName());
checkAfterEachTest(test, stage);

const GIFT = nearAsset(NEAR);
const deposit = near(100);
/** The ledger's own numbers change in length, and the cushion pays for that. */
const LEDGER_BYTES = 24n;
/** Each link pays this much to spare NEAR, which is no storage. */
const HEADROOM_BOND_BYTES = 70n;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** In bytes: what is held beyond the debts and the storage in use, and how much of it may be refundable. */
async function slack() {
  const books = await drops.view("get_solvency");
  const bonds = BigInt(await drops.view("get_key_total_supply")) * HEADROOM_BOND_BYTES;
  const [holdings, storage, owed, allowances, headroom] = [
    "holdings",
    "storage",
    "owed",
    "allowances",
    "storage_headroom",
  ].map((name) => BigInt(books[name]));
  return { unused: (holdings - storage - owed - allowances) / BYTE - bonds, headroom: headroom / BYTE };
}

async function checkCharge(t, label, action) {
  const before = await slack();
  await action();
  const after = await slack();
  const [unused, headroom] = [after.unused - before.unused, after.headroom - before.headroom];
  t.true(unused >= -LEDGER_BYTES, `${label} uses ${-unused} bytes more than it pays for`);
  t.true(unused <= headroom + LEDGER_BYTES, `${label} leaves ${unused} bytes unused, with a headroom of ${headroom}`);
}

const LINKS = {
  plain: () => ({ public_key: unusedKey() }),
  "long-keyed": () => ({ public_key: unusedLongKey() }),
  guarded: () => ({ public_key: unusedKey(), password: HASH, metadata: "" }),
  addressed: () => ({
    public_key: unusedKey(),
    recipient_id: buyer,
    key_owner: buyer,
    extra_yoctonear: 1n,
    metadata: "ż".repeat(500),
  }),
};

test.serial("the owner cannot fill storage with users' NEAR", async (t) => {
  const fees = () => ({ account_id: `${longName()}.test.near`, drop_fee: NEAR, key_fee: NEAR });
  const outcomes = await chain.together(times(10, () => chain.root.prepare(drops, "set_fees_per_user", fees())));
  t.is(outcomes.at(-1).error?.code, "InsufficientBalance");
});

test.serial("every kind of link pays for its storage, bought or not", async (t) => {
  for (const [name, link] of Object.entries(LINKS)) {
    for (const payer of [funder, buyer]) {
      const { dropId: drop_id } = await stage.newDrop([GIFT], { links: 0, dropConfig: { sale: {} } });
      const batch = { drop_id, key_data: times(16, link) };
      await checkCharge(t, `a batch of ${name} links`, () => payer.call(drops, "add_keys", batch, { deposit }));
      await funder.call(drops, "delete_keys", { drop_id });
    }
  }
});

test.serial("a link's extra amounts and a token's named gas fit what was paid for storage", async (t) => {
  const tokens = times(8, () => `${longName()}.test.near`);
  const each = (value) => Object.fromEntries(tokens.map((token) => [token, value]));
  const assets = tokens.map((token) => ftAsset(token, 1n, 0n));
  const drop_id = "extras";
  await checkCharge(t, "a drop that names its tokens' gas", async () => {
    await stage.newDrop(assets, { id: drop_id, links: 0 });
    await funder.call(drops, "name_token_gas", { drop_id, token_gas: each(17_000_000_000_000n) });
  });
  for (const extra_ft_amounts of [each(2n ** 128n - 1n), { [tokens[7]]: 1n }]) {
    const batch = { drop_id, key_data: times(16, () => ({ public_key: unusedKey(), extra_ft_amounts })) };
    await checkCharge(t, "links with extra amounts", () => funder.call(drops, "add_keys", batch, { deposit }));
  }
});

test.serial("every kind of drop pays for its storage", async (t) => {
  const time = { start: 2n ** 63n, end: 2n ** 64n - 1n, throttle: 2n ** 62n, interval: 2n ** 61n };
  const members = times(30, () => `${longName()}.test.near`);
  const shapes = {
    "a v2 drop": { deposit_per_use: NEAR },
    "a v2 drop with rules": { deposit_per_use: NEAR, metadata: "ż".repeat(2000), config: { uses_per_key: 9, time } },
    "a sale": { deposit_per_use: NEAR, config: { sale: { allowlist: members, blocklist: ["ab"], price_per_key: 1n } } },
    "many uses": {
      drop_id: longDropId(),
      asset_data: times(60, () => ({ uses: 200, assets: [GIFT], config: { time } })),
    },
    "many tokens": dropOf("tokens", [], [ftAsset(ft, 1n), ...members.slice(0, 8).map(nftAsset)]),
    "a drop of calls": dropOf(longDropId(), [], [[aCall(rogue, "act", { args: `{"a":"${"x".repeat(5000)}"}` })]]),
  };
  for (const [name, drop] of Object.entries(shapes)) {
    await checkCharge(t, name, () => funder.call(drops, "create_drop", drop, { deposit }));
  }
  await checkCharge(t, "a classic link", () => funder.call(drops, "send", { public_key: newKey() }, { deposit }));
});

test.serial("NFTs and a longer key pay for their storage", async (t) => {
  const { dropId, key } = await stage.newDrop([nftAsset(nft)]);
  await checkCharge(t, "a stock of NFTs", () => stage.stockNfts(dropId, 12, { pad: "n".repeat(200) }));
  const reissue = { public_key: key, new_public_key: unusedLongKey() };
  await checkCharge(t, "a longer key", () => funder.call(drops, "reissue_key", reissue, { deposit }));
});

test.serial("the list of all links stays whole while the links in its pages are deleted and replaced", async (t) => {
  const listed = async () => (await everyPage(drops, "get_keys")).map(({ pk }) => pk).sort();
  const count = async (prefix) => (await recordsOf(drops, prefix)).length;
  const records = async () => ({ pages: await count(PREFIX.linkListPage), items: await count(PREFIX.linkList) });
  const [others, before] = [await listed(), await records()];
  const keys = times(64, unusedKey);
  const { dropId: drop_id } = await stage.newDrop([null], { keys });
  t.true((await records()).pages >= before.pages + 3);
  const live = new Set([...others, ...keys]);
  async function change(method, args, ended, added = []) {
    await funder.call(drops, method, args, { deposit: added.length > 0 ? deposit : 0n });
    for (const key of ended) live.delete(key);
    for (const key of added) live.add(key);
    t.deepEqual(await listed(), [...live].sort(), method);
  }
  const remove = (public_keys) => change("delete_keys", { drop_id, public_keys }, public_keys);

  await remove([keys[17], keys[33]]);
  const [reissued, ...added] = times(36, unusedKey);
  await change("reissue_key", { public_key: keys[20], new_public_key: reissued }, [keys[20]], [reissued]);
  await remove(keys.slice(40));
  await change("add_keys", { drop_id, public_keys: added }, [], added);
  await remove(keys.slice(0, 17));
  await remove([...live].filter((key) => !others.includes(key)));
  t.deepEqual(await records(), before);
});
