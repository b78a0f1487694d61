// State that a released POAP contract wrote, used after today's code has replaced it. It has no `migrate`.
import test from "ava";
import { aCall, dropOf } from "../contracts/linkdrop/safety/support/assets.js";
import { deployPoap } from "../contracts/poap/setup.js";
import { actions, near, newKey, ONE_YOCTO, RELEASES, startChainWith, TGAS } from "../support/index.js";
import { answersOf, sendAcrossUpgrade, withoutAdditions } from "./support.js";

const { chain, drops, minter, alice, bob } = await startChainWith("drops", "minter", "alice", "bob");
test.after.always(() => chain.stop());

let dropCount = 0;
const upgradeOf = ({ id, key }) => ({ signerId: id, key, receiverId: id, actions: [actions.deploy("poap")] });

for (const release of RELEASES) {
  test.serial(`${release}: series, tokens and approvals read the same after an upgrade, and still work`, async (t) => {
    const { poap, newSeries, mint, ownerOf } = await deployPoap(chain, minter, { name: release, release });
    await newSeries();
    const series = await newSeries({ metadata: { title: "Żółw", copies: 4 }, royalty: { [minter.id]: 250 } });
    const tokenIds = [];
    for (const owner of [alice, alice, bob]) tokenIds.push((await mint(series, owner)).orThrow().value);
    const [token_id] = tokenIds;
    await alice.call(poap, "nft_approve", { token_id, account_id: bob }, { deposit: near("0.01") });
    const views = {
      nft_metadata: {},
      nft_tokens: {},
      nft_total_supply: {},
      nft_tokens_for_owner: { account_id: alice },
      nft_tokens_for_series: { mint_id: series.mintId },
      nft_is_approved: { token_id, approved_account_id: bob },
      nft_payout: { token_id, balance: "10000" },
      get_series: {},
      is_approved_minter: { account_id: minter },
    };
    const before = await answersOf(poap, views);
    (await chain.transactions.send(upgradeOf(poap))).orThrow();
    t.deepEqual(withoutAdditions(await answersOf(poap, views), before), before);

    await bob.call(poap, "nft_transfer", { token_id, receiver_id: bob }, ONE_YOCTO);
    t.is(await ownerOf(token_id), bob.id);
    t.like(await poap.view("nft_tokens_for_owner", { account_id: alice }), [{ token_id: tokenIds[1] }]);
    t.is((await mint(series, alice)).value, `${series.seriesId}:4`);
    t.is((await mint(series, alice)).error.code, "SeriesSoldOut");
    t.is((await newSeries()).seriesId, series.seriesId + 1);
    await chain.root.call(poap, "remove_approved_minter", { account_id: minter });
    t.is((await mint(series, alice)).error.code, "NotAMinter");
  });

  test.serial(`${release}: mints and transfers in flight end well, whichever block the upgrade is in`, async (t) => {
    const crossed = new Set();
    for (let delay = 1, isInFlight = true; isInFlight; delay++) {
      const { poap, mint, ownerOf } = await deployPoap(chain, minter, { name: `${release}-${delay}`, release });
      await chain.root.call(poap, "add_approved_minter", { account_id: drops });

      /** The call does not name the funder, so the POAP contract has to ask for it. */
      async function claimOfDrop(mintId, funder) {
        const keypom_args = { account_id_field: "receiver_id", drop_id_field: "mint_id" };
        const call = aCall(poap, "nft_mint", { attached_deposit: near("0.1"), attached_gas: 40n * TGAS, keypom_args });
        const key = newKey();
        await alice.call(poap, "create_series", { mint_id: mintId, metadata: {} }, { deposit: near("0.5") });
        await funder.call(drops, "create_drop", dropOf(mintId, [key], [[call]]), { deposit: near(2) });
        return drops.prepareClaim(key, { account_id: bob });
      }
      const mintId = `${++dropCount}`;
      const [minted, refused] = [await claimOfDrop(mintId, alice), await claimOfDrop(`${++dropCount}`, bob)];
      const token_id = (await mint({ funder: alice, mintId }, alice)).orThrow().value;
      await alice.call(poap, "nft_approve", { token_id, account_id: bob }, { deposit: near("0.01") });
      const unwanted = { token_id, receiver_id: drops, msg: "no such drop" };
      const calls = { minted, refused, returned: alice.prepare(poap, "nft_transfer_call", unwanted, ONE_YOCTO) };

      const sent = await sendAcrossUpgrade(poap, Object.values(calls), upgradeOf(poap), delay);
      t.deepEqual(
        sent.outcomes.map(({ value, failures }) => [value, ...failures.map(({ code }) => code)]),
        [[true], [false, "WrongFunder"], [false, "UnknownDrop"]],
      );
      t.deepEqual([await ownerOf("1:2"), await poap.view("nft_total_supply")], [bob.id, "2"]);
      t.like(await poap.view("nft_token", { token_id }), { owner_id: alice.id, approved_account_ids: { [bob.id]: 1 } });
      Object.keys(calls).forEach((name, index) => sent.crossed[index] && crossed.add(name));
      isInFlight = crossed.size === 0 || sent.crossed.includes(true);
    }
    t.deepEqual(crossed, new Set(["minted", "refused", "returned"]));
  });
}
