// The largest things that anyone can store leave every view, callback and deletion working.
import test from "ava";
import { NEAR, near, newKey, newKeys, startChain, TGAS } from "../../../support/index.js";
import { aCall, dropOf, ftAsset, nearAsset, nftAsset } from "./support/assets.js";
import { brokenCallbacks } from "./support/books.js";
import { unusedKey } from "./support/extremes.js";
import { startStage } from "./support/stage.js";

const stage = await startStage();
const { drops, ft, nft, recorder, funder, alice } = stage;
const MOST = { deposit: near(1000), gas: 1000n * TGAS };
test.after.always(async (t) => {
  t.deepEqual((await stage.faults()).faults, []);
  await stage.chain.stop();
});

const GIFT = nearAsset(NEAR);
const callWith = (bytes) => aCall(recorder, "record", { args: JSON.stringify({ text: "x".repeat(bytes) }) });
const create = (drop_id, asset_data, key = newKey()) =>
  funder.call(drops, "create_drop", { drop_id, asset_data, key_data: [{ public_key: key }] }, MOST);
const groups = (length, assets) => Array.from({ length }, () => ({ uses: 1, assets }));
const isGone = (drop_id) =>
  drops.view("get_drop_information", { drop_id }).then(
    () => false,
    ({ code }) => code === "UnknownDrop",
  );

async function deleteInSteps(drop_id, gas = 300n * TGAS) {
  let calls = 0;
  while (!(await isGone(drop_id)) && calls < 40) {
    await funder.call(drops, "delete_keys", { drop_id }, { gas });
    calls++;
  }
  return calls;
}

test.serial("a view does not repeat a call for each of many uses", async (t) => {
  await create("repeated", [{ uses: 999, assets: [[callWith(5000)]] }, ...groups(1, [GIFT])]);
  const drop = await drops.view("get_drop_information", { drop_id: "repeated" });
  t.is(drop.asset_data.length, 2);
  t.true(JSON.stringify(drop).length < 20_000);
  t.true((await drops.view("get_drops")).some(({ drop_id }) => drop_id === "repeated"));
  t.is(await deleteInSteps("repeated"), 1);
});

test.serial("a page of drops or links stays small whatever they hold, and shows plain drops whole", async (t) => {
  const ids = Array.from({ length: 24 }, (_, index) => `large-${index}`);
  for (const [index, id] of ids.entries()) {
    const heavy = [[callWith(199_000), callWith(199_000)]];
    await create(id, index % 2 === 0 ? groups(300, Array(10).fill(nearAsset(1n))) : groups(1, heavy));
  }
  const plain = await stage.newDrop([GIFT, ftAsset(ft, 1n)]);
  const page = await drops.view("get_drops");
  t.is(page.length, await drops.view("get_drop_total_supply"));
  t.true(JSON.stringify(page).length < 2_000_000);
  t.true(page.some(({ abridged }) => abridged));
  t.deepEqual(page.at(-1), await drops.view("get_drop_information", { drop_id: plain.dropId }));
  t.is((await drops.view("get_drop_information", { drop_id: "large-1" })).abridged, undefined);
  const last = await drops.view("get_asset_data", { drop_id: "large-0", from_index: "290" });
  t.deepEqual(last, Array(10).fill({ uses: 1, assets: Array(10).fill({ yoctonear: "1" }), config: null }));

  const links = await drops.view("get_keys");
  t.is(links.length, await drops.view("get_key_total_supply"));
  t.true(JSON.stringify(links).length < 2_000_000);
  t.deepEqual(links.at(-1), await drops.view("get_key_information", { key: plain.key }));
});

test.serial("every live link of a large drop is found by its token id", async (t) => {
  const keys = newKeys(601);
  const { dropId } = await stage.newDrop([nearAsset(1n)], { links: 0 });
  for (let start = 0; start < keys.length; start += 100) {
    await funder.call(drops, "add_keys", { drop_id: dropId, public_keys: keys.slice(start, start + 100) }, MOST);
  }
  const keyOf = async (id) => (await drops.view("get_key_information", { key: `${dropId}:${id}` })).pk;
  await funder.call(drops, "delete_keys", { drop_id: dropId, public_keys: keys.slice(0, 2) });
  await stage.claim(keys[300], { account_id: alice });
  const [added, reissued] = newKeys(2);
  await funder.call(drops, "add_keys", { drop_id: dropId, public_keys: [added] }, MOST);
  await funder.call(drops, "reissue_key", { public_key: keys[600], new_public_key: reissued }, MOST);
  const expected = { 2: keys[2], 597: keys[597], 598: keys[598], 599: keys[599], 600: reissued, 601: added };
  for (const [id, key] of Object.entries(expected)) t.is(await keyOf(id), key.publicKey);
  for (const id of [0, 300, 602]) t.is((await t.throwsAsync(keyOf(id))).code, "UnknownKey");
});

test.serial("a search by token id reads 3,000 links, and names the limit beyond that", async (t) => {
  const keys = Array.from({ length: 3002 }, unusedKey);
  const { dropId: drop_id } = await stage.newDrop([null], { links: 0, dropConfig: { required_gas: "0" } });
  for (let start = 0; start < keys.length; start += 100) {
    await funder.call(drops, "add_keys", { drop_id, public_keys: keys.slice(start, start + 100) }, MOST);
  }
  const remove = (public_keys) => funder.call(drops, "delete_keys", { drop_id, public_keys });
  const newest = () => drops.view("get_key_information", { key: `${drop_id}:3001` });
  // The newest link moves into the first slot.
  await remove([keys[0]]);
  t.is((await t.throwsAsync(newest())).code, "LimitExceeded");
  await remove([keys[1]]);
  t.is((await newest()).pk, keys[3001]);
  await deleteInSteps(drop_id);
});

test.serial("one call removes no more records than a storage proof can hold, however much gas it has", async (t) => {
  await create("removals", groups(600, [nearAsset(1n)]));
  t.is(await deleteInSteps("removals", MOST.gas), 2);

  const { dropId: drop_id } = await stage.newDrop([null], { links: 0 });
  for (let batch = 0; batch < 5; batch++) {
    const key_data = Array.from({ length: 51 }, () => ({ public_key: unusedKey(), metadata: "x".repeat(2000) }));
    await funder.call(drops, "add_keys", { drop_id, key_data }, MOST);
  }
  await funder.call(drops, "delete_keys", { drop_id, limit: 255 }, { gas: MOST.gas });
  t.is(await drops.view("get_key_supply_for_drop", { drop_id }), 5);
});

test.serial("a drop of 900 groups is deleted in steps, and too little gas for any is an error", async (t) => {
  await create("groups", groups(900, [nearAsset(1n)]));
  const before = await drops.storageUsage();
  await funder.call(drops, "delete_keys", { drop_id: "groups" }, { gas: 100n * TGAS });
  t.true((await drops.view("get_drop_information", { drop_id: "groups" })).closing);
  t.is(
    (await funder.tryCall(drops, "delete_keys", { drop_id: "groups" }, { gas: 3n * TGAS })).error?.code,
    "GasTooLow",
  );
  t.true((await deleteInSteps("groups")) <= 2);
  t.true((await drops.storageUsage()) < before - 900 * 50);
});

test.serial("a link with more undelivered claims than one call can clear is deleted in steps", async (t) => {
  const { key, dropId } = await stage.newDrop([nearAsset(1n), nftAsset(nft)], { uses: 30 });
  await stage.stockNfts(dropId, 30);
  await nft.pause();
  for (let use = 0; use < 30; use++) await stage.claim(key, { account_id: alice });
  await nft.behave();
  await funder.call(drops, "delete_keys", { drop_id: dropId, keep_empty_drop: true }, { gas: 15n * TGAS });
  const { undelivered } = await drops.view("get_key_information", { key });
  t.true(undelivered > 0 && undelivered < 30, `${undelivered}`);
  while ((await drops.view("get_nft_supply_for_drop", { drop_id: dropId })) > 0) {
    await funder.call(drops, "withdraw_nft_tokens", { drop_id: dropId, nft_contract_id: nft });
  }
  t.is(await deleteInSteps(dropId), 1);
});

test.serial("callbacks get the unused gas, so a far deeper trie strands nothing", async (t) => {
  process.env.LOCALNET_TRIE_NODES = "100";
  const chain = await startChain().finally(() => delete process.env.LOCALNET_TRIE_NODES);
  t.teardown(() => chain.stop());
  const [deep, token, payer] = [await chain.deployLinkdrop(), await chain.deployFt(), await chain.createAccount()];
  await Promise.all([token.register(deep), token.mint(payer, 100n)]);
  const keys = newKeys(100);
  const run = async (method, args) => {
    const outcome = await payer.call(deep, method, args, {
      deposit: /create|reissue/.test(method) ? near(200) : 0n,
      gas: MOST.gas,
    });
    t.deepEqual(brokenCallbacks(outcome, deep), [], method);
  };
  await run(
    "create_drop",
    dropOf("deep", keys, [GIFT, ftAsset(token, 1n)], { dropConfig: { required_gas: 300n * TGAS } }),
  );
  await token.transferCall(payer, deep, 100n, "deep");
  t.true((await deep.claim(keys[0], { account_id: payer }, { gas: 300n * TGAS })).value);
  const plain = newKey();
  await run("create_drop", dropOf("plain", [plain], [GIFT]));
  t.true((await deep.claim(plain, { account_id: payer })).value);
  await run("reissue_key", { public_key: keys[1], new_public_key: newKey() });
  await run("withdraw_ft_balance", { drop_id: "deep", ft_contract_id: token });
  await run("delete_keys", { drop_id: "deep" });
  await run("withdraw_from_balance", {});
  t.like(await deep.view("get_solvency"), { in_flight: "0", owed: "0" });
});
