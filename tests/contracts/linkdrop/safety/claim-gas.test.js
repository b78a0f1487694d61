// Claims at the sizes that cost most, with the least gas that they accept.
import { createHash } from "node:crypto";
import test from "ava";
import { near, newKey, TGAS } from "../../../support/index.js";
import { aCall, ftAsset, nearAsset, nftAsset, refusalOf } from "./support/assets.js";
import { brokenCallbacks, stateOf } from "./support/books.js";
import {
  CONTROL,
  createImplicitAccount,
  ethereumId,
  HASH,
  implicitId,
  longDropId,
  LONGEST_TOKEN_PAD,
  longName,
  unusedKey,
  unusedLongKey,
} from "./support/extremes.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage({ name: longName("drops") });
const { chain, drops, ft, nft, rogue, recorder } = stage;
const [funder, named, untrustedRoot] = await Promise.all([
  createImplicitAccount(chain),
  chain.createAccount(longName()),
  chain.deployRecorder("root"),
]);
checkAfterEachTest(test, stage);

const GIFT = nearAsset(near("0.01"));
const PASSWORD = "cd".repeat(512);
const PASSWORD_HASH = createHash("sha256").update(Buffer.from(PASSWORD, "hex")).digest("hex");
const repeat = (count, item) => Array(count).fill(item);
const path = (name) => `${repeat(7, name.repeat(15)).join(".")}.${name.repeat(16)}`;
const FIELDS = {
  account_id_field: path("a"),
  drop_id_field: path("d"),
  key_id_field: path("k"),
  funder_id_field: path("f"),
};
const creationFields = Object.fromEntries(Object.keys(FIELDS).map((field) => [field, field.padEnd(128, '"')]));
const act = (more) => aCall(rogue, "act", { attached_deposit: 1n, attached_gas: 8n * TGAS, ...more });
const members = (count, prefix) => Object.fromEntries(repeat(count, 0).map((_, index) => [prefix + index, index]));

const create = (parent) => () => ({
  new_account_id: `${longName().slice(0, 63 - parent.id.length)}.${parent}`,
  new_public_key: unusedLongKey(),
});
const RECEIVERS = {
  "a 64-character name": () => ({ account_id: named }),
  "an implicit account": () => ({ account_id: implicitId() }),
  "a 0x account": () => ({ account_id: ethereumId() }),
  "a new account": create(chain.root),
};

const MIXES = {
  nothing: { assets: [null] },
  NEAR: { assets: [GIFT] },
  "NEAR that returns to the funder": { assets: [GIFT], config: { refund_deposit: true } },
  "an FT": { assets: [ftAsset(ft, 1n)] },
  "an NFT": { assets: [nftAsset(nft)] },
  "a call": { assets: [[act()]] },
  "one of each": { assets: [GIFT, ftAsset(ft, 1n), nftAsset(nft), [act({ keypom_args: FIELDS })]] },
};

const HEAVY_MIXES = {
  "twenty FTs": { assets: repeat(20, ftAsset(ft, 1n)), config: { permissions: "claim" } },
  "fifteen NFTs and a call": { assets: [...repeat(15, nftAsset(nft)), [act()]], config: { permissions: "claim" } },
  "nine NFTs, which just fit the log": { assets: repeat(9, nftAsset(nft)) },
  "fifteen calls": { assets: [repeat(15, act())], config: { permissions: "claim" } },
  "calls with the longest fields": { assets: [repeat(4, act({ keypom_args: FIELDS }))] },
  "a call with many members": { assets: [[act({ args: JSON.stringify(members(400, "m")), keypom_args: FIELDS })]] },
  "a call with the longest arguments": {
    assets: [[aCall(rogue, "get_call_count", { attached_gas: 90n * TGAS, args: `{"a":"${"x".repeat(199_990)}"}` })]],
  },
  "a call that merges the claimer's arguments": {
    assets: [[act({ args: JSON.stringify(members(40, "f")), user_args_rule: "UserPreferred" })]],
    claimArgs: { fc_args: [JSON.stringify({ ...members(40, "u"), note: "n".repeat(3000) })] },
  },
};

/** One lean link in a drop that closes with it and pays out, between other drops and links that must then move. */
async function newLink({ assets, config }, keyData) {
  const key = newKey("secp256k1");
  const { dropId } = await stage.newDrop(assets, {
    id: longDropId(),
    funder,
    keys: [key],
    keyData: { password: PASSWORD_HASH, metadata: CONTROL.repeat(2000), key_owner: named, ...keyData },
    config: { time: { throttle: 1 }, account_creation_keypom_args: creationFields, ...config },
    dropConfig: { required_gas: "0", auto_withdraw: true },
  });
  const count = (field) => assets.filter((asset) => asset?.[field]).length;
  const [fts, nfts] = [count("ft_contract_id"), count("nft_contract_id")];
  if (fts > 0) await stage.stockFt(dropId, BigInt(fts), { funder });
  if (nfts > 0) await stage.stockNfts(dropId, nfts, { funder, pad: LONGEST_TOKEN_PAD });
  await stage.newDrop([GIFT], { keys: [unusedLongKey()] });
  return { key, dropId, gas: await stage.requiredGas(key) };
}

async function claimExactly(t, { key, gas }, args, label) {
  const outcome = await drops.claim(key, { ...args, password: PASSWORD }, { gas });
  t.is(outcome.error, null, label);
  t.deepEqual(brokenCallbacks(outcome, drops), [], label);
  return outcome;
}

async function checkExactGas(t, mix, receiver, label) {
  const link = await newLink(mix);
  const args = { ...receiver(), ...mix.claimArgs };
  const tooLittle = await drops.claim(link.key, { ...args, password: PASSWORD }, { gas: link.gas - 1n });
  t.is(refusalOf(tooLittle), "GasTooLow", label);
  const outcome = await claimExactly(t, link, args, label);
  t.deepEqual([outcome.value, outcome.event("claim_refused"), outcome.failures], [true, undefined, []], label);
  t.is(await drops.accessKey(link.key), null, label);
}

for (const [name, mix] of Object.entries(MIXES)) {
  test.serial(`exactly required_gas delivers ${name} to every kind of account, and less is refused`, async (t) => {
    for (const [label, receiver] of Object.entries(RECEIVERS)) await checkExactGas(t, mix, receiver, label);
    const config = { ...mix.config, root_account_id: untrustedRoot };
    await checkExactGas(t, { ...mix, config }, create(untrustedRoot), "an untrusted root's account");
  });
}

for (const [name, mix] of Object.entries(HEAVY_MIXES)) {
  test.serial(`exactly required_gas delivers ${name}`, (t) => checkExactGas(t, mix, RECEIVERS["an implicit account"]));
}

test.serial("exactly required_gas creates a sub-account of the contract itself", async (t) => {
  const own = await chain.deployLinkdrop("own", { root: "own.test.near" });
  const key = newKey();
  const drop = { drop_id: "own", key_data: [{ public_key: key }], asset_data: [{ uses: 1, assets: [GIFT, [act()]] }] };
  await funder.call(own, "create_drop", drop, { deposit: near(1) });
  const { required_gas: gas } = await own.view("get_key_information", { key });
  t.true((await own.claim(key, create(own)(), { gas })).value);
});

test.serial("exactly required_gas is enough to put back whatever could not be delivered", async (t) => {
  for (const assets of [[nftAsset(nft)], repeat(9, nftAsset(nft)), [ftAsset(ft, 1n), ...repeat(15, nftAsset(nft))]]) {
    const link = await newLink({ assets, config: { permissions: "claim" } });
    await Promise.all([ft.pause(), nft.pause()]);
    t.is(refusalOf(await claimExactly(t, link, { account_id: `${longName()}.test.near` })), "AccountNotFound");
    t.is(refusalOf(await claimExactly(t, link, { account_id: named })), "NothingDelivered");
    await Promise.all([ft.behave(), nft.behave()]);
  }
  stage.allowSpentRegistration();
});

test.serial(
  "exactly required_gas settles a use that is spent while its tokens come back and fill the log",
  async (t) => {
    for (const count of [1, 9, 15]) {
      const assets = [GIFT, ...repeat(count, nftAsset(nft))];
      const link = await newLink({ assets, config: { permissions: "claim" } });
      await nft.pause();
      t.false((await claimExactly(t, link, { account_id: implicitId() }, `${count} NFTs`)).value);
      t.is(await drops.view("get_nft_supply_for_drop", { drop_id: link.dropId }), count);
      await nft.behave();
    }
  },
);

test.serial("exactly required_gas settles a use of many token contracts that all fail", async (t) => {
  const tokens = await Promise.all(repeat(15, 0).map(() => chain.createAccount(longName("token"))));
  const key = newKey();
  const assets = [GIFT, ...tokens.map(nftAsset), [act()]];
  const options = { id: longDropId(), funder, keys: [key], config: { permissions: "claim" } };
  const { dropId } = await stage.newDrop(assets, options);
  await funder.call(drops, "add_to_balance", {}, { deposit: near(1) });
  const hook = { sender_id: funder, token_id: LONGEST_TOKEN_PAD.slice(120), msg: dropId };
  await chain.together(tokens.map((token) => token.prepare(drops, "nft_on_transfer", hook)));
  const outcome = await claimExactly(t, { key, gas: await stage.requiredGas(key) }, { account_id: implicitId() });
  t.deepEqual(outcome.event("claim").outcomes, ["delivered", ...repeat(15, "returned"), "delivered"]);
});

test.serial(
  "exactly required_gas ends a bought link amid others, and claims a link of a thousand passwords",
  async (t) => {
    const key = newKey("secp256k1");
    const sale = { price_per_key: 1n, allowlist: [named] };
    const options = { id: longDropId(), funder, links: 0, uses: 1, dropConfig: { sale, required_gas: "0" } };
    const { dropId } = await stage.newDrop([GIFT, [act()]], options);
    const others = repeat(20, 0).map(() => ({ public_key: unusedKey() }));
    const key_data = [{ public_key: key, password: PASSWORD_HASH, metadata: CONTROL.repeat(2000) }, ...others];
    await named.call(drops, "add_keys", { drop_id: dropId, key_data }, { deposit: near(50) });
    t.true((await claimExactly(t, { key, gas: await stage.requiredGas(key) }, { account_id: implicitId() })).value);

    const password_by_use = Object.fromEntries(repeat(1000, 0).map((_, index) => [index + 1, HASH]));
    password_by_use[1] = PASSWORD_HASH;
    const guarded = await stage.newDrop([GIFT], { uses: 1000, keyData: { password_by_use } });
    const gas = await stage.requiredGas(guarded.key);
    t.true((await claimExactly(t, { ...guarded, gas }, { account_id: implicitId() })).value);
  },
);

test.serial("no amount of gas leaves a claim half settled", async (t) => {
  const assets = [
    GIFT,
    ftAsset(ft, 1n),
    [aCall(recorder, "record", { user_args_rule: "AllUser", attached_gas: 20n * TGAS })],
  ];
  const dropConfig = { required_gas: "0", extra_allowance_per_key: near(2) };
  const { key, dropId } = await stage.newDrop(assets, { uses: 20, config: { permissions: "claim" }, dropConfig });
  await stage.stockFt(dropId, 20n);
  const required = await stage.requiredGas(key);

  const before = await stateOf(drops);
  for (let gas = 1n; gas < required; gas = (gas * 3n) / 2n + TGAS / 10n) {
    const outcome = await drops.claim(key, { account_id: named }, { gas });
    t.true(outcome.receipts.length === 1 && outcome.value !== true, `${gas}`);
  }
  t.true((await stateOf(drops)) === before);

  // These arguments need more than required_gas, so the claim's own check of its gas decides.
  const fc_args = [JSON.stringify({ ...members(900, "u"), note: "n".repeat(6000) })];
  let [refused, accepted] = [required - 1n, 300n * TGAS];
  for (let gas = accepted; accepted - refused > TGAS / 20n; gas = (refused + accepted) / 2n) {
    const outcome = await drops.claim(key, { account_id: implicitId(), fc_args }, { gas });
    t.deepEqual(outcome.receipts.length > 1 ? [outcome.value, outcome.failures] : [true, []], [true, []], `${gas}`);
    if (outcome.value === true) accepted = gas;
    else refused = gas;
  }
  t.true(accepted > required && accepted < 300n * TGAS);
  t.true((await drops.claim(key, { account_id: named }, { gas: 1000n * TGAS })).value);
});
