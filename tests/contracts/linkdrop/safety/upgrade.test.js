import { readdirSync, readFileSync } from "node:fs";
import test from "ava";
import { deployContract } from "near-workspaces";
import { actions, keyFromSecret, NEAR, near, readWasm, startChain, TGAS } from "../../../support/index.js";
import { slowDown } from "../../../support/slow-tokens.js";
import { aCall, nearAsset } from "./support/assets.js";
import { BYTE, faultsIn, readBooks, recordsOf, stateOf, tokenFaultsIn } from "./support/books.js";
import { claimEveryKind, createEveryKind } from "./support/every-kind.js";
import { unusedKey } from "./support/extremes.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, rogue, funder, alice } = stage;
checkAfterEachTest(test, stage);

const STATES = new URL("states/", import.meta.url);
const codeHash = async (account) => (await chain.provider.viewAccount(account.id)).code_hash;
let release = 0;

/** The built code with a custom section added, so that it is new to the chain. */
function upgradeOf(contract) {
  const code = Buffer.concat([readWasm("linkdrop"), Buffer.of(0, 3, 1, 0x76, ++release)]);
  const batch = [deployContract(code), actions.call("migrate", {}, { gas: 10n * TGAS })];
  return { signerId: contract.id, key: contract.key, receiverId: contract.id, actions: batch };
}

/** The operator pays for the gas, or it would come out of users' NEAR. */
async function upgrade(send = (request) => chain.transactions.send(request)) {
  await chain.root.transfer(drops, near("0.01"));
  return send(upgradeOf(drops));
}

function gasOfMigration({ raw }) {
  const profile = raw.receipts_outcome[0].outcome.metadata.gas_profile;
  return profile
    .filter(({ cost_category }) => cost_category === "WASM_HOST_COST")
    .reduce((sum, { gas_used }) => sum + BigInt(gas_used), 0n);
}

test.serial("drops of every kind are claimed after new code is deployed over them", async (t) => {
  const links = await createEveryKind(stage);
  const [state, hash] = [await stateOf(drops), await codeHash(drops)];
  t.is((await upgrade()).value, 1);
  t.not(await codeHash(drops), hash);
  t.true((await stateOf(drops)) === state);
  const { received, expected } = await claimEveryKind(stage, links);
  t.deepEqual(received, expected);
});

test.serial("a claim that is in flight during an upgrade settles under the new code", async (t) => {
  const { key } = await stage.newDrop([nearAsset(NEAR), [aCall(rogue, "act")]]);
  const claim = drops.prepareClaim(key, { account_id: alice });
  const [[claimed], [upgraded]] = await upgrade((request) => chain.inBlocks([[claim], [request]]));
  t.deepEqual([claimed.value, upgraded.value], [true, 1]);
});

test.serial("neither the migration nor a claim after it does more work on a larger state", async (t) => {
  async function measure() {
    const { key } = await stage.newDrop([nearAsset(NEAR)]);
    return [gasOfMigration(await upgrade()), (await stage.claim(key, { account_id: alice })).gas];
  }
  const small = await measure();
  for (let batch = 0; batch < 3; batch++) await stage.newDrop([null], { keys: Array.from({ length: 100 }, unusedKey) });
  const large = await measure();
  small.forEach((gas, index) => t.true(large[index] < (gas * 105n) / 100n, `${gas}, then ${large[index]}`));
});

const patch = (chain, records) => chain.provider.sendJsonRpc("sandbox_patch_state", { records });

test.serial("code refuses a later format than its own, and its deployment is undone", async (t) => {
  const contract = await chain.deployLinkdrop("future");
  const [{ key, value }] = await recordsOf(contract, "STATE");
  await patch(chain, [
    { Data: { account_id: contract.id, data_key: key, value: btoa(`\x02${atob(value).slice(1)}`) } },
  ]);
  const hash = await codeHash(contract);
  const { error } = await chain.transactions.send(upgradeOf(contract));
  t.deepEqual([error.code, error.facts, await codeHash(contract)], ["UnknownFormat", { found: 2, supported: 1 }, hash]);
});

/** Today's code on the recorded account, with the tokens that it held. */
async function restore(state, { chain, ft, nft }) {
  const account_id = state.accountId;
  const contract = await chain.deploy(account_id.split(".")[0], "linkdrop", { as: drops.constructor });
  const { code_hash } = await chain.provider.viewAccount(account_id);
  const storage_usage = state.storageBytes + readWasm("linkdrop").length;
  const amount = `${BigInt(state.freeBalance) + BigInt(storage_usage) * BYTE}`;
  await patch(chain, [
    { Account: { account_id, account: { amount, locked: "0", code_hash, storage_usage } } },
    ...state.records
      .map((line) => line.split(" "))
      .map(([data_key, value]) => ({ Data: { account_id, data_key, value } })),
    ...state.accessKeys.map(([public_key, permission]) => ({
      AccessKey: { account_id, public_key, access_key: { nonce: 0, permission } },
    })),
  ]);
  await ft.mint(contract, state.tokens.ft);
  for (const tokenId of state.tokens.nfts) await nft.mint(contract, tokenId);
  return contract;
}

for (const file of readdirSync(STATES)) {
  test.serial(`the recorded state ${file} is read, claimed and refunded by today's code`, async (t) => {
    const state = JSON.parse(readFileSync(new URL(file, STATES), "utf8"));
    const restored = { ...stage, drops: await restore(state, stage) };
    const contract = restored.drops;
    await contract.call(contract, "migrate", {}, { gas: 10n * TGAS });
    async function soundBooks() {
      const books = await readBooks(contract);
      t.deepEqual([...faultsIn(books), ...(await tokenFaultsIn(books, restored))], []);
      return books;
    }
    const books = await soundBooks();
    t.is(books.ledger.owed, state.owed);
    for (const drop of state.drops) t.like(books.drops.get(drop.drop_id), drop);

    const { received, expected } = await claimEveryKind(restored, state.links);
    t.deepEqual(received, expected);
    for (const { drop_id, funder_id } of (await soundBooks()).drops.values()) {
      if (funder_id === funder.id) await funder.call(contract, "delete_keys", { drop_id });
    }
    for (const payer of [funder, alice]) t.true((await payer.call(contract, "withdraw_from_balance")).value);
    t.deepEqual([...(await soundBooks()).drops.keys()], ["bystanders"]);
    const taken = { drop_id: "reserved", asset_data: [{ uses: 1, assets: [] }] };
    await t.throwsAsync(alice.call(contract, "create_drop", taken, { deposit: NEAR }), { code: "DropIdTaken" });
  });
}

test.serial("the first release's drops deliver slow tokens when a wallet attaches 100 TGas", async (t) => {
  const state = JSON.parse(readFileSync(new URL("format-1.json", STATES), "utf8"));
  const chain = await startChain();
  t.teardown(() => chain.stop());
  const [ft, nft] = await Promise.all([chain.deployFt(), chain.deployNft(), chain.deployRegistrar()]);
  const contract = await restore(state, { chain, ft, nft });
  await Promise.all([slowDown(ft), slowDown(nft)]);
  const keyOf = (gift) =>
    keyFromSecret(state.links.find(({ uses }) => uses.length === 1 && uses[0][gift] && !uses[0].near).secretKey);

  const [existing, created] = [await chain.createAccount(), chain.freshId()];
  t.true((await contract.claim(keyOf("ft"), { account_id: existing })).value);
  t.true((await contract.claim(keyOf("nfts"), { new_account_id: created, new_public_key: unusedKey() })).value);
  t.deepEqual(
    [await ft.balanceOf(existing), await nft.view("nft_supply_for_owner", { account_id: created })],
    [3n, "1"],
  );
  t.deepEqual(faultsIn(await readBooks(contract)), []);
});
