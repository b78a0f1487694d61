// Calls that overlap. Each pair is sent in one block, and in both orders up to three blocks apart.
import test from "ava";
import { actions, NEAR, near, newKey, TGAS } from "../../../support/index.js";
import { ftAsset, nearAsset, nftAsset, refusalOf } from "./support/assets.js";
import { brokenCallbacks, recordsOf } from "./support/books.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, ft, nft, funder } = stage;
const claimer = await chain.createAccount();
await ft.register(claimer);
checkAfterEachTest(test, stage);

const GIFT = nearAsset(NEAR);
const KEEP = { dropConfig: { delete_empty_drop: false } };
const GAPS = [-3, -2, -1, 0, 1, 2, 3];

/** `second` is sent `gap` blocks after `first`, or before it if that is negative. Gives their outcomes. */
async function race(t, first, second, gap) {
  const blocks = Array.from({ length: Math.abs(gap) + 1 }, () => []);
  const [early, late] = gap < 0 ? [second, first] : [first, second];
  blocks[0].push(early);
  blocks.at(-1).push(late);
  const outcomes = (await chain.inBlocks(blocks)).flat();
  for (const outcome of outcomes) t.deepEqual(brokenCallbacks(outcome, drops), []);
  return gap < 0 ? outcomes.reverse() : outcomes;
}

const claimOf = (key, account_id = claimer) => drops.prepareClaim(key, { account_id }, { gas: 100n * TGAS });
/** Enough for two claims in flight. */
const ROOMY = { dropConfig: { extra_allowance_per_key: near("0.2"), delete_empty_drop: false } };
const wins = (...outcomes) => outcomes.filter(({ value }) => value === true).length;

/** Runs `round` for each gap. It gives how many gifts the claimer should have got. */
async function forEachGap(t, round) {
  const counts = new Set();
  for (const gap of GAPS) {
    const before = await claimer.balance();
    const gifts = await round(gap);
    t.is((await claimer.balance()) - before, BigInt(gifts) * NEAR, `${gap} blocks apart`);
    counts.add(gifts);
  }
  return counts;
}

test.serial("claim against claim: a use is paid once", async (t) => {
  await forEachGap(t, async (gap) => {
    const { key } = await stage.newDrop([GIFT], ROOMY);
    t.is(wins(...(await race(t, claimOf(key), claimOf(key), gap))), 1);
    return 1;
  });
});

test.serial("claim against a claim that will fail: the use comes back once", async (t) => {
  await forEachGap(t, async (gap) => {
    const { key } = await stage.newDrop([GIFT], { ...ROOMY, uses: 2 });
    const raced = await race(t, claimOf(key, "nobody.test.near"), claimOf(key), gap);
    const later = (await chain.inBlocks([[claimOf(key)], [], [], [claimOf(key)]])).flat();
    t.is(wins(...raced, ...later), 2);
    return 2;
  });
});

test.serial("claim against claim for the last tokens: one link gets them, and the other still works", async (t) => {
  const { keys, dropId } = await stage.newDrop([GIFT, ftAsset(ft, 1n), nftAsset(nft)], { links: GAPS.length + 1 });
  await forEachGap(t, async (gap) => {
    await stage.stockFt(dropId, 1n);
    await stage.stockNfts(dropId, 1);
    const outcomes = await race(t, claimOf(keys[0]), claimOf(keys[1]), gap);
    t.is(wins(...outcomes), 1);
    keys.splice(outcomes[0].value ? 0 : 1, 1);
    return 1;
  });
});

test.serial("claim against deletion: the NEAR goes to the claimer or the funder, never both", async (t) => {
  const counts = await forEachGap(t, async (gap) => {
    const { key, dropId } = await stage.newDrop([GIFT], KEEP);
    const owed = await drops.balanceOf(funder);
    const deletion = funder.prepare(drops, "delete_keys", { drop_id: dropId, public_keys: [key] });
    const [claim, deleted] = await race(t, claimOf(key), deletion, gap);
    t.is(wins(claim, deleted), 1);
    t.is((await drops.balanceOf(funder)) - owed >= NEAR, deleted.ok);
    return wins(claim);
  });
  t.is(counts.size, 2);
});

test.serial("claim against refund: a token goes to the claimer or the funder, never both", async (t) => {
  const refunds = {
    withdraw_ft_balance: [ftAsset(ft, 1n), (dropId) => stage.stockFt(dropId, 1n)],
    withdraw_nft_tokens: [nftAsset(nft), (dropId) => stage.stockNfts(dropId, 1)],
  };
  for (const [method, [asset, stock]] of Object.entries(refunds)) {
    const { keys, dropId } = await stage.newDrop([GIFT, asset], { ...KEEP, links: GAPS.length });
    const counts = await forEachGap(t, async (gap) => {
      await stock(dropId);
      const refund = funder.prepare(drops, method, { drop_id: dropId, ft_contract_id: ft, nft_contract_id: nft });
      const outcomes = await race(t, claimOf(keys.pop()), refund, gap);
      t.is(wins(...outcomes), 1);
      return wins(outcomes[0]);
    });
    t.is(counts.size, 2);
  }
});

test.serial("claim against reissue: the old key or the new one is paid, never both", async (t) => {
  const winners = new Set();
  await forEachGap(t, async (gap) => {
    const [{ key }, fresh] = [await stage.newDrop([GIFT], KEEP), newKey()];
    const reissue = funder.prepare(drops, "reissue_key", { public_key: key, new_public_key: fresh }, { deposit: NEAR });
    const [claim, reissued] = await race(t, claimOf(key), reissue, gap);
    t.deepEqual([wins(claim, reissued), wins(await drops.claim(fresh, { account_id: claimer }))], [1, wins(reissued)]);
    winners.add(reissued.ok);
    return 1;
  });
  t.is(winners.size, 2);
});

test.serial("a drop that is deleted while its links are being added keeps them or refuses them", async (t) => {
  await forEachGap(t, async (gap) => {
    const [{ dropId: drop_id }, key] = [await stage.newDrop([GIFT], { links: 0 }), newKey()];
    const addition = funder.prepare(drops, "add_keys", { drop_id, public_keys: [key] }, { deposit: near(2) });
    await race(t, addition, funder.prepare(drops, "delete_keys", { drop_id }), gap);
    return wins(await drops.claim(key, { account_id: claimer }));
  });
});

test.serial(
  "a drop that is deleted while a refund that will fail is in flight keeps the tokens for its funder",
  async (t) => {
    const { dropId: drop_id } = await stage.newDrop([ftAsset(ft, 9n), nftAsset(nft)]);
    await stage.stockFt(drop_id, 9n);
    const [tokenId] = await stage.stockNfts(drop_id, 1);
    const refunds = [
      funder.prepare(drops, "withdraw_ft_balance", { drop_id, ft_contract_id: ft }),
      funder.prepare(drops, "withdraw_nft_tokens", { drop_id, nft_contract_id: nft }),
    ];
    await Promise.all([ft.pause(), nft.pause()]);
    const outcomes = await chain.together([...refunds, funder.prepare(drops, "delete_keys", { drop_id })]);
    t.deepEqual(
      outcomes.map(({ value }) => value),
      [false, false, true],
    );
    t.like(await drops.view("get_drop_information", { drop_id }), { closing: true, key_count: 0 });

    await Promise.all([ft.behave(), nft.behave()]);
    const held = await ft.balanceOf(funder);
    t.is(wins(...(await chain.together(refunds))), 2);
    t.deepEqual([(await ft.balanceOf(funder)) - held, await nft.ownerOf(tokenId)], [9n, funder.id]);
    await t.throwsAsync(drops.view("get_drop_information", { drop_id }), { code: "UnknownDrop" });
  },
);

/** The call is sent, and the account is gone before anything can come back to it. */
async function callAndVanish(account, method, args, options) {
  const deletion = { ...account.prepare(account, method), actions: [actions.deleteAccount(chain.root)] };
  return (await chain.together([account.prepare(drops, method, args, options), deletion]))[0];
}

test.serial("a withdrawal to an account that is deleted before it lands is credited again", async (t) => {
  const leaver = await chain.createAccount("leaver");
  await leaver.call(drops, "add_to_balance", {}, { deposit: near(7) });
  t.false((await callAndVanish(leaver, "withdraw_from_balance", {})).value);
  t.is(await drops.balanceOf(leaver), near(7));

  const returned = await chain.createAccount("leaver");
  t.like((await returned.call(drops, "withdraw_from_balance")).event("balance_withdrawn"), {
    amount: `${near(7)}`,
    success: true,
  });
});

test.serial("dust for a deleted account cannot make the contract store a record that nobody pays for", async (t) => {
  const before = (await recordsOf(drops, "a")).length;
  const account = { new_account_id: funder, new_public_key: newKey() };
  const outcome = await callAndVanish(await chain.createAccount(), "create_account", account, { deposit: 1n });
  t.like(outcome.event("balance_withdrawn"), { amount: "1", success: false });
  t.is((await recordsOf(drops, "a")).length, before);
});

test.serial("a hundred claims of one link may overlap, and no more", async (t) => {
  const dropConfig = { extra_allowance_per_key: near(20) };
  const { key } = await stage.newDrop([nearAsset(1n)], { uses: 200, dropConfig });
  const outcomes = await chain.together(Array.from({ length: 101 }, () => claimOf(key)));
  t.deepEqual(outcomes.map(refusalOf), [...Array(100).fill(undefined), "LinkBusy"]);
});
