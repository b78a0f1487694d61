// Live drops of every kind, some of them part used, and a way to claim them all that needs only JSON to go on.
import { createHash } from "node:crypto";
import { keyFromSecret, NEAR, near, newKey, newKeys, TGAS } from "../../../../support/index.js";
import { aCall, ftAsset, nearAsset, nftAsset } from "./assets.js";

const PASSWORD = "c0ffee";
const HASH = createHash("sha256").update(Buffer.from(PASSWORD, "hex")).digest("hex");
const FAR_FUTURE = 2n ** 63n;
const deposit = near(20);

/** Gives `{ secretKey, uses }` for each link. Each use is what it should give: `{ near, ft, nfts, calls }`. */
export async function createEveryKind(stage) {
  const { chain, drops, ft, nft, recorder, funder, alice } = stage;
  const links = [];
  const expect = (key, ...uses) => links.push({ secretKey: key.secretKey, uses });
  const create = async (drop) => (await funder.call(drops, "create_drop", drop, { deposit })).value;
  const gift = { near: `${NEAR}` };
  const call = aCall(recorder, "record", {
    args: '{"note":"żółw"}',
    attached_deposit: 1n,
    user_args_rule: "UserPreferred",
  });
  await chain.root.call(drops, "set_fees", { drop_fee: near("0.01"), key_fee: 1n });
  await chain.root.call(drops, "add_prohibited_method", { method: "prohibited" });

  const [simple, lazy, fungible, collectible, calling, classic] = newKeys(6);
  const config = { uses_per_key: 2, time: { end: FAR_FUTURE, throttle: 1 } };
  await create({ public_keys: [simple], passwords_per_key: [HASH], deposit_per_use: NEAR, config, metadata: "żółw" });
  expect(simple, gift, gift);
  const lazyId = await create({ public_keys: [lazy], deposit_per_use: NEAR, simple: { lazy_register: true } });
  await funder.call(drops, "register_uses", { drop_id: lazyId, num_uses: 1 });
  expect(lazy, gift);
  const ftTerms = { contract_id: ft, balance_per_use: 3n };
  await stage.stockFt(await create({ public_keys: [fungible], deposit_per_use: 0n, ft: ftTerms }), 3n);
  expect(fungible, { ft: 3 });
  await stage.stockNfts(
    await create({ public_keys: [collectible], deposit_per_use: 0n, nft: { contract_id: nft } }),
    1,
  );
  expect(collectible, { nfts: 1 });
  const fc = { methods: [null, [{ ...call, account_id_field: "guest" }]] };
  await create({ public_keys: [calling], deposit_per_use: NEAR, config: { uses_per_key: 2 }, fc });
  expect(calling, {}, { ...gift, calls: 1 });
  await funder.call(drops, "send", { public_key: classic }, { deposit: near(2) });
  expect(classic, { near: await drops.view("get_key_balance", { key: classic }) });

  const [partUsed, reissued, fresh] = [newKey("secp256k1"), newKey(), newKey()];
  const everything = [nearAsset(NEAR), ftAsset(ft, 2n), nftAsset(nft), [{ ...call, attached_gas: 10n * TGAS }]];
  const asset_data = [
    { uses: 1, assets: [null] },
    { uses: 2, assets: everything },
  ];
  const key_data = [partUsed, reissued].map((public_key) => ({
    public_key,
    password_by_use: { 3: HASH },
    metadata: "m",
  }));
  await create({ drop_id: "mixed ż", key_data, asset_data });
  await stage.stockFt("mixed ż", 8n);
  await stage.stockNfts("mixed ż", 4);
  for (let use = 0; use < 2; use++) await stage.claim(partUsed, { account_id: alice });
  await funder.call(drops, "reissue_key", { public_key: reissued, new_public_key: fresh }, { deposit });
  await alice.call(drops, "top_up_key", { public_key: partUsed }, { deposit: NEAR });
  const all = { ...gift, ft: 2, nfts: 1, calls: 1 };
  expect(partUsed, all);
  expect(fresh, {}, all, all);

  const bought = newKeys(9);
  const sale = { price_per_key: NEAR, allowlist: [alice], blocklist: [recorder] };
  await stage.newDrop([nearAsset(0n)], { id: "sale", links: 0, dropConfig: { sale } });
  const purchase = bought.map((public_key) => ({ public_key, extra_yoctonear: NEAR }));
  await alice.call(drops, "add_keys", { drop_id: "sale", key_data: purchase }, { deposit });
  for (const key of [bought[0], bought[8]]) expect(key, gift);

  const ended = await stage.newDrop([[call]], { id: "reserved" });
  await stage.claim(ended.key, { account_id: alice });
  return links;
}

/** Claims every use into one account. Gives what it received, and what it should have. */
export async function claimEveryKind({ chain, drops, ft, nft, recorder }, links) {
  const claimer = await chain.createAccount(undefined, { balance: 0n });
  const callsBefore = await recorder.view("get_call_count");
  const expected = { near: 0n, ft: 0n, nfts: 0n, calls: 0n, failed: 0n };
  let failed = 0n;
  for (const { secretKey, uses } of links) {
    const key = keyFromSecret(secretKey);
    for (const use of uses) {
      const { required_gas: gas } = await drops.view("get_key_information", { key });
      if ((await drops.claim(key, { account_id: claimer, password: PASSWORD }, { gas })).value !== true) failed++;
      for (const [what, amount] of Object.entries(use)) expected[what] += BigInt(amount);
    }
  }
  const received = {
    near: await claimer.balance(),
    ft: await ft.balanceOf(claimer),
    nfts: BigInt(await nft.view("nft_supply_for_owner", { account_id: claimer })),
    calls: BigInt((await recorder.view("get_call_count")) - callsBefore),
    failed,
  };
  return { received, expected };
}
