// The snapshot build against the plain one, which has neither its engine nor its native helpers.
import test from "ava";
import { actions, NEAR, near, newKeys, startChain, TGAS } from "../../../support/index.js";
import { aCall, dropOf, ftAsset, nearAsset, nftAsset } from "./support/assets.js";
import { faultsIn, readBooks } from "./support/books.js";

const chain = await startChain();
const [ft, nft, recorder] = await Promise.all([chain.deployFt(), chain.deployNft(), chain.deployRecorder()]);
test.after.always(() => chain.stop());

const [mixed, simple, deleted, reissued, created] = newKeys(5);
const DROP_ID = 'żółw "\u0001😀';
/** A plain build needs more gas, so whatever depends on gas differs. */
const GAS_FIELDS = /gas|allowance|top_up_cost|escrow|last_used/;

/** Every result, event and view of one scenario, with `name` taken out of the accounts' ids. */
async function playScenario(name, plain) {
  const drops = await chain.deployLinkdrop(`${name}-drops`, { plain });
  const [funder, claimer] = await Promise.all(
    ["funder", "claimer"].map((role) => chain.createAccount(`${name}-${role}`)),
  );
  const log = [];
  function note({ value, error, events }) {
    const own = events.filter(({ emitter, event }) => emitter === drops.id && event !== "balance_withdrawn");
    log.push({ value, error: error?.message, events: own });
  }
  const call = async (method, args, deposit = 0n) =>
    note(await funder.tryCall(drops, method, args, { deposit, gas: 1000n * TGAS }));
  const view = async (method, args) => log.push(await drops.view(method, args));
  async function claim(key, args) {
    const { required_gas: gas } = await drops.view("get_key_information", { key });
    note(await drops.claim(key, args, { gas }));
  }

  const args = '{"big":123456789012345678901234567890,"who":{"x":1.50},"\\u0061":"NAME"}';
  const record = aCall(recorder, "record", {
    args,
    user_args_rule: "UserPreferred",
    keypom_args: { drop_id_field: "who.drop" },
  });
  const assets = [nearAsset(NEAR + 1n), ftAsset(ft, 2n ** 127n / 4n), nftAsset(nft), [record]];
  await call(
    "create_drop",
    { ...dropOf(DROP_ID, [mixed], assets, { config: { permissions: "claim" } }), keep_excess_deposit: true },
    near(20),
  );
  await call(
    "create_drop",
    {
      public_keys: [simple.bare, deleted],
      deposit_per_use: NEAR,
      config: { uses_per_key: 2, time: { end: 2n ** 64n - 1n } },
    },
    near(20),
  );
  await call("create_drop", { public_keys: [simple], deposit_per_use: NEAR });
  await call("create_drop", '{"deposit_per_use":1e400,"metadata":"\\ud800"}');
  await claim(mixed, { account_id: claimer });

  await Promise.all([ft.mint(funder, 2n ** 125n), ft.register(drops), nft.mint(funder, `${name} "ż"`)]);
  note(await ft.transferCall(funder, drops, 2n ** 125n, DROP_ID));
  note(await nft.transferCall(funder, drops, `${name} "ż"`, DROP_ID));
  await view("get_drops");
  await claim(mixed, { account_id: claimer, fc_args: ['{"name":"\\u2028ż","who":{"drop":"forged","y":[-0]}}'] });
  log.push((await recorder.lastCall()).args);

  await claim(simple, { account_id: "nobody.test.near" });
  await claim(simple, { new_account_id: claimer, new_public_key: created });
  await claim(simple, { new_account_id: `${name}-new.test.near`, new_public_key: created });
  await call("reissue_key", { public_key: simple, new_public_key: reissued }, near(2));
  await call("delete_keys", { drop_id: "0", public_keys: [deleted] });
  await view("get_keys");
  log.push([
    await claimer.balance(),
    await chain.account(`${name}-new.test.near`).balance(),
    await ft.balanceOf(claimer),
  ]);

  const text = JSON.stringify(log, (field, value) =>
    GAS_FIELDS.test(field) ? undefined : typeof value === "bigint" ? `${value}` : value,
  );
  return { drops, log: JSON.parse(text.replaceAll(name, "*")), faults: faultsIn(await readBooks(drops)) };
}

test("both builds give the same results, and the snapshot build takes over a plain build's state", async (t) => {
  const snapshot = await playScenario("first", false);
  const plain = await playScenario("other", true);
  t.deepEqual(plain.log, snapshot.log);
  t.deepEqual([plain.faults, snapshot.faults], [[], []]);
  t.deepEqual(snapshot.log.at(-1), [`${near(1001) + 1n}`, `${NEAR}`, `${2n ** 125n}`]);

  const { drops } = plain;
  await drops.transact(drops, [actions.deploy("linkdrop"), actions.call("migrate")]);
  const { required_gas: gas } = await drops.view("get_key_information", { key: reissued });
  t.true((await drops.claim(reissued, { account_id: recorder }, { gas })).value);
  t.deepEqual(faultsIn(await readBooks(drops)), []);
});
