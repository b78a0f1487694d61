// The POAP contract behind the real linkdrop contract.
import test from "ava";
import { POAP_MINT_CALL, POAP_MINT_FIELDS } from "../../../src/contracts/poap/wire.ts";
import { NEAR, near, newKey, startChainWith } from "../../support/index.js";
import { deployPoap } from "./setup.js";

const { chain, drops, alice, stranger } = await startChainWith("drops", "alice", "stranger");
const { poap, newSeries, ownerOf, supplyOf } = await deployPoap(chain, drops);
test.after.always(() => chain.stop());

const TOKEN_COST = BigInt(POAP_MINT_CALL.attached_deposit);
const PUBLISHED_CALL = { receiver_id: poap, ...POAP_MINT_CALL, ...POAP_MINT_FIELDS };
const KEYPOM_CALL = {
  receiver_id: poap,
  method_name: "nft_mint",
  args: "",
  attached_deposit: near("0.1"),
  account_id_field: "receiver_id",
  drop_id_field: "mint_id",
};

/** A drop whose one link makes `call`, and that is deleted with that link. */
async function newLink(funder, dropId, call) {
  const key = newKey();
  const config = { usage: { auto_delete_drop: true } };
  const drop = { drop_id: dropId, public_keys: [key], deposit_per_use: 0n, fc: { methods: [[call]] }, config };
  await funder.call(drops, "create_drop", drop, { deposit: NEAR });
  return key;
}

async function claim(key, args) {
  const { required_gas: gas } = await drops.view("get_key_information", { key });
  return drops.claim(key, args, { gas });
}

test.serial("the published call mints for a new account, with a wallet's 100 TGas", async (t) => {
  const [{ funder, mintId, seriesId }, key, guest] = [await newSeries(), newKey(), chain.freshId()];
  const assets = [{ yoctonear: NEAR }, [{ receiver_id: poap, ...POAP_MINT_CALL, keypom_args: POAP_MINT_FIELDS }]];
  const drop = { drop_id: mintId, key_data: [{ public_key: key }], asset_data: [{ uses: 1, assets }] };
  await funder.call(drops, "create_drop", drop, { deposit: near(2) });

  t.true((await drops.claim(key, { new_account_id: guest, new_public_key: newKey() })).value);
  t.is(await ownerOf(`${seriesId}:1`), guest);
});

test.serial("Keypom's usual call mints from a drop's last link, and the excess reaches the funder", async (t) => {
  const { funder, mintId, seriesId } = await newSeries();
  const key = await newLink(funder, mintId, KEYPOM_CALL);
  const before = await funder.balance();

  t.true((await claim(key, { account_id: alice })).value);
  t.is(await ownerOf(`${seriesId}:1`), alice.id);
  t.is((await funder.balance()) - before, near("0.1") - TOKEN_COST);
});

test.serial("Keypom's usual call has enough gas when the claim also creates an account", async (t) => {
  const [{ funder, mintId, seriesId }, key, guest] = [await newSeries(), newKey(), chain.freshId()];
  const drop = { drop_id: mintId, public_keys: [key], deposit_per_use: NEAR, fc: { methods: [[KEYPOM_CALL]] } };
  await funder.call(drops, "create_drop", drop, { deposit: near(2) });

  const claimed = await drops.claim(key, { new_account_id: guest, new_public_key: newKey() });
  t.deepEqual(claimed.failures, []);
  t.is(await ownerOf(`${seriesId}:1`), guest);
});

test.serial("a drop and a series of different funders mint nothing, and the drop's funder is repaid", async (t) => {
  for (const call of [PUBLISHED_CALL, KEYPOM_CALL]) {
    const series = await newSeries();
    const key = await newLink(stranger, series.mintId, { ...call, args: JSON.stringify({ funder_id: series.funder }) });
    const [strangerBefore, ownerBefore] = [await stranger.balance(), await series.funder.balance()];
    const claimed = await claim(key, { account_id: alice });

    t.false(claimed.value);
    t.is(claimed.failures[0].code, "WrongFunder");
    t.is(await supplyOf(series), "0");
    t.is((await stranger.balance()) - strangerBefore, BigInt(call.attached_deposit));
    t.is(await series.funder.balance(), ownerBefore);
  }
});

test.serial("another drop cannot name a series by typing its id", async (t) => {
  const series = await newSeries();
  const args = JSON.stringify({ mint_id: series.mintId, funder_id: series.funder });
  const key = await newLink(stranger, "2000000000", { ...KEYPOM_CALL, args, drop_id_field: null });
  t.is((await claim(key, { account_id: stranger })).failures[0].code, "FieldNotInjected");
  t.is(await supplyOf(series), "0");
});
