// State that a released linkdrop contract wrote, used after today's code has replaced it.
import test from "ava";
import { aCall, dropOf, ftAsset, refusalOf } from "../contracts/linkdrop/safety/support/assets.js";
import { faultsIn, readBooks, recordsOf, tokenFaultsIn } from "../contracts/linkdrop/safety/support/books.js";
import { claimEveryKind, createEveryKind } from "../contracts/linkdrop/safety/support/every-kind.js";
import { leaveNoSpare, startStage } from "../contracts/linkdrop/safety/support/stage.js";
import { keyFromSecret, NEAR, near, readWasm, RELEASES } from "../support/index.js";
import { prepareCalls } from "./linkdrop-calls.js";
import { answersOf, sendAcrossUpgrade, withoutAdditions } from "./support.js";

const stage = await startStage();
const { chain, ft, nft, recorder, funder, alice } = stage;
const [pausedFt, pausedNft, unknownFt, otherFt] = await Promise.all([
  chain.deployFt("paused-ft"),
  chain.deployNft("paused-nft"),
  chain.deployFt("unknown-ft"),
  chain.deployFt("other-ft"),
]);
test.after.always(() => chain.stop());

/** The operator has no NEAR to spare but for the upgrade's gas and the larger code, so no fault can hide in it. */
async function deployTightly(name, release) {
  const drops = await chain.deployLinkdrop(name, { release });
  await leaveNoSpare(drops);
  const growth = Math.max(0, readWasm("linkdrop").length - readWasm("linkdrop", release).length);
  return { drops, payForUpgrade: () => chain.root.transfer(drops, near("0.01") + BigInt(growth) * near("0.00001")) };
}

/** Every view of stored state that does not depend on the code or the clock. */
const viewsOf = (key) => ({
  get_keys: { limit: 50 },
  get_drops: { limit: 10 },
  get_key_balance: { key },
  get_key_information_batch: { keys: [key] },
  get_key_total_supply: {},
  get_keys_for_drop: { drop_id: "sale" },
  get_drop_total_supply: {},
  get_drops_for_funder: { account_id: funder, limit: 10 },
  get_nft_token_ids_for_drop: { drop_id: "mixed ż" },
  can_user_add_keys: { drop_id: "sale", account_id: alice },
  get_settings: {},
  contract_source_metadata: {},
  get_next_drop_id: {},
  get_fees_collected: {},
  get_fees_per_user: { account_id: recorder },
});

async function debtsOf(drops) {
  const { accounts, ledger } = await readBooks(drops);
  const balances = accounts.map(({ id, balance, waiting }) => [id, balance + waiting]);
  return { balances, owed: ledger.owed, gasRefunds: ledger.gas_refunds };
}

/** What is left of a deposit depends on the price of storage, which a release may change by far less than 0.02 NEAR. */
function withRoundedChange(event) {
  const rounded = (amount) => `${(BigInt(amount) + near("0.025")) / near("0.05")}`;
  const { data } = event;
  if (event.event === "balance_withdrawn") return { ...event, data: { ...data, amount: rounded(data.amount) } };
  if (event.event !== "change_undone") return event;
  return { ...event, data: { ...data, facts: { ...data.facts, credited: rounded(data.facts.credited) } } };
}

let runCount = 0;

/** Makes every call on a contract of its own, and gives all that an observer sees, with the run's names made alike. */
async function runCalls(release, delay) {
  const run = `run-${`${++runCount}`.padStart(3, "0")}`;
  const idOf = (name) => `${name.replace(/[^.]+$/, `${run}-$&`)}.${chain.root}`;
  const [{ drops, payForUpgrade }, funder, claimer] = await Promise.all([
    deployTightly(`${run}-drops`, release),
    chain.createAccount(`${run}-funder`),
    chain.createAccount(`${run}-claimer`),
  ]);
  const tokens = { ft, nft, pausedFt, pausedNft, unknownFt, otherFt };
  const calls = await prepareCalls({ drops, funder, claimer, tokens, recorder, idOf });
  await payForUpgrade();
  const { outcomes, crossed = [] } = delay
    ? await sendAcrossUpgrade(drops, Object.values(calls), drops.prepareUpgrade(), delay)
    : { outcomes: await chain.together(Object.values(calls)) };

  const books = await readBooks(drops);
  const statusOf = async ({ pk }) => {
    const { use, uses_remaining, needs_password, refusal } = await drops.view("get_claim_status", { key: pk });
    return [pk, { use, uses_remaining, needs_password, refusal }];
  };
  const worthOf = async (account) => {
    const { balance = 0n, waiting = 0n } = (await readBooks(drops)).accounts.find(({ id }) => id === account.id) ?? {};
    return (await account.balance()) + balance + waiting;
  };
  const seen = {
    calls: Object.fromEntries(
      outcomes.map(({ value, error, failures, events }, index) => [
        Object.keys(calls)[index],
        {
          value,
          error: error?.code,
          failures: failures.map(({ code }) => code),
          events: events.map(withRoundedChange),
        },
      ]),
    ),
    links: Object.fromEntries(await Promise.all(books.links.map(statusOf))),
    stock: Object.fromEntries([...books.drops].map(([id, drop]) => [id, [drop.ft_asset_data, drop.nft_asset_data]])),
    fees: `${books.fees}`,
  };
  const alike = (value) =>
    JSON.parse(JSON.stringify(value).replaceAll(run, "run").replaceAll(drops.key.publicKey, "key"));
  const storageKeys = alike((await recordsOf(drops)).map(({ key }) => atob(key)));
  const faults = [...faultsIn(books), ...(await tokenFaultsIn(books, { drops, ft, nft }))];
  // Releases lock different amounts in a live link, so its payer's worth is taken once it has been given back.
  for (const { drop_id, key_count } of books.drops.values()) {
    if (key_count > 0) await funder.call(drops, "delete_keys", { drop_id, keep_empty_drop: true });
  }
  return {
    seen: alike(seen),
    worths: await Promise.all([funder, claimer, chain.account(idOf("new"))].map(worthOf)),
    storageKeys,
    faults,
    crossed: Object.keys(calls).filter((_, index) => crossed[index]),
  };
}

/** Other code burns other gas. Every gift and deposit in the calls is far more than this. */
const GAS_MARGIN = near("0.03");

function assertSameEnd(t, today, released, message) {
  for (const [part, seen] of Object.entries(released.seen)) {
    t.deepEqual(withoutAdditions(today.seen[part], seen), seen, message);
  }
  t.deepEqual(today.faults, [], message);
  const changes = today.worths.map((worth, index) => worth - released.worths[index]);
  t.deepEqual(
    changes.filter((change) => change > GAS_MARGIN || change < -GAS_MARGIN),
    [],
    message,
  );
}

for (const release of RELEASES) {
  test.serial(
    `${release}: drops of every kind read the same after an upgrade, and are claimed and refunded`,
    async (t) => {
      const { drops, payForUpgrade } = await deployTightly(release, release);
      await ft.register(drops);
      const links = await createEveryKind(Object.assign(stage, { drops }));
      await chain.root.call(drops, "set_fees_per_user", { account_id: recorder, drop_fee: 2n, key_fee: 3n });
      await payForUpgrade();
      const views = viewsOf(keyFromSecret(links[0].secretKey));
      const before = [await answersOf(drops, views), await debtsOf(drops)];
      await drops.upgrade();
      const after = [await answersOf(drops, views), await debtsOf(drops)];
      t.deepEqual(withoutAdditions(after, before), before);

      const { received, expected } = await claimEveryKind(stage, links);
      t.deepEqual(received, expected);
      t.deepEqual((await stage.faults()).faults, []);
      for (const { drop_id } of await drops.view("get_drops")) await funder.call(drops, "delete_keys", { drop_id });
      for (const payer of [funder, alice]) t.true((await payer.call(drops, "withdraw_from_balance")).value);
      const { books, faults } = await stage.faults();
      t.deepEqual([faults, books.drops.size, books.links], [[], 0, []]);
      const taken = { drop_id: "reserved", asset_data: [{ uses: 1, assets: [] }] };
      await t.throwsAsync(alice.call(drops, "create_drop", taken, { deposit: NEAR }), { code: "DropIdTaken" });
    },
  );

  test.serial(`${release}: its drops' calls never reach a contract that becomes a token later`, async (t) => {
    const { drops, payForUpgrade } = await deployTightly(`${release}-calls`, release);
    const calls = [...Array(3).fill(aCall(recorder, "record")), aCall(otherFt, "unstake")];
    const { keys } = await Object.assign(stage, { drops }).newDrop([calls], {
      links: 2,
      config: { permissions: "claim" },
    });
    await payForUpgrade();
    await drops.upgrade();
    const naming = alice.prepare(drops, "create_drop", dropOf("later", [], [ftAsset(otherFt, 1n)]), { deposit: NEAR });
    const [[running]] = await chain.inBlocks([[drops.prepareClaim(keys[0], { account_id: alice })], [naming]]);
    t.deepEqual(running.event("claim").outcomes, ["delivered", "delivered", "delivered", "returned"]);
    t.is(refusalOf(await drops.claim(keys[1], { account_id: alice })), "CallNotAllowed");
  });

  test.serial(`${release}: its token links are not spent on a new account that they cannot register`, async (t) => {
    const { drops, payForUpgrade } = await deployTightly(`${release}-paused`, release);
    await ft.register(drops);
    const { key, dropId } = await Object.assign(stage, { drops }).newDrop([ftAsset(ft, 5n)], { uses: 2 });
    await stage.stockFt(dropId, 10n);
    await payForUpgrade();
    await drops.upgrade();
    await ft.pause();
    await drops.claim(key, { account_id: await chain.createAccount() });
    await ft.behave();
    t.true((await drops.claim(key, stage.newAccount())).value, "it borrows the registration of its last use");
    t.is(refusalOf(await drops.claim(key, stage.newAccount())), "RegistrationSpent");
    t.true((await drops.claim(key, { account_id: funder })).value);
  });

  let undisturbed;
  const runUndisturbed = () => (undisturbed ??= runCalls(release));

  test.serial(`${release}: the same calls give the same results, events and storage keys today`, async (t) => {
    const [released, today] = [await runUndisturbed(), await runCalls()];
    assertSameEnd(t, today, released);
    // A drop's last page of keys is now in its own record, and an NFT that was refused takes a new place in the stock.
    t.deepEqual(
      released.storageKeys.filter((key) => !today.storageKeys.includes(key) && !/^[ln]/.test(key)),
      [],
    );
  });

  test.serial(`${release}: calls in flight end as they would have, whichever block the upgrade is in`, async (t) => {
    const released = await runUndisturbed();
    const crossed = new Set();
    for (let delay = 1; ; delay++) {
      const upgraded = await runCalls(release, delay);
      assertSameEnd(t, upgraded, released, `with the upgrade ${delay} blocks after the calls`);
      if (upgraded.crossed.length === 0) break;
      for (const name of upgraded.crossed) crossed.add(name);
    }
    t.deepEqual(crossed, new Set(Object.keys(released.seen.calls)));
  });
}
