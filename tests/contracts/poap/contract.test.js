import test from "ava";
import { POAP_LIMITS, POAP_MINT_CALL, POAP_MINT_FIELDS, POAP_STORAGE_BYTES } from "../../../src/contracts/poap/wire.ts";
import { NEAR, near, ONE_YOCTO, startChainWith, TGAS } from "../../support/index.js";
import { deployPoap } from "./setup.js";

// The rogue stands in for a linkdrop contract, so that its answers can be chosen, and for a receiver of tokens.
const { chain, rogue, alice, bob } = await startChainWith("rogue", "alice", "bob");
const { poap, newSeries, mint, ownerOf, supplyOf, freeBalance } = await deployPoap(chain, rogue);
test.after.always(() => chain.stop());

const TOKEN_COST = BigInt(POAP_MINT_CALL.attached_deposit);
const WITHOUT_FUNDER = { keypom_args: { ...POAP_MINT_FIELDS, funder_id_field: null }, funder_id: undefined };
const codeOf = async (outcome) => (await outcome).error?.code;
const idsOf = (tokens) => tokens.map((token) => token.token_id);
const answer = (method, value) => rogue.misbehave(method, { kind: "answer", text: JSON.stringify(value) });
const aTokenOf = async (owner, terms) => (await mint(await newSeries(terms), owner)).orThrow().value;
const approve = (owner, token_id, account_id, more) =>
  owner.tryCall(poap, "nft_approve", { token_id, account_id, ...more }, { deposit: near("0.01") });

// Setting up

test.serial("only its own account initializes the contract, and only once", async (t) => {
  t.is(await codeOf(alice.tryCall(poap, "new_default_meta", { owner_id: alice })), "Unauthorized");
  t.is(await codeOf(poap.tryCall(poap, "new_default_meta", { owner_id: alice })), "AlreadyInitialized");
  t.like(await poap.view("nft_metadata"), { spec: "nft-1.0.0", name: "Events", symbol: "EVT", icon: null });
});

test.serial("the owner starts as a minter, and alone chooses the others", async (t) => {
  const isMinter = (account_id) => poap.view("is_approved_minter", { account_id });
  t.true(await isMinter(chain.root));
  t.is(await codeOf(alice.tryCall(poap, "add_approved_minter", { account_id: alice })), "Unauthorized");
  t.is(await codeOf(alice.tryCall(poap, "remove_approved_minter", { account_id: rogue })), "Unauthorized");
  await chain.root.call(poap, "add_approved_minter", { account_id: bob });
  t.true(await isMinter(bob));
  await chain.root.call(poap, "remove_approved_minter", { account_id: bob });
  t.false(await isMinter(bob));
});

test.serial("a stranger cannot call the callbacks", async (t) => {
  for (const method of ["resolve_mint", "refuse_mint", "nft_resolve_transfer"]) {
    t.is(await codeOf(alice.tryCall(poap, method)), "Unauthorized", method);
  }
});

// Series

test.serial("a series is found by either id, and its mint id defaults to its series id", async (t) => {
  const metadata = { title: "Żółw 🐢", copies: 3, starts_at: 1_800_000_000_000, expires_at: "1900000000000" };
  const created = await alice.call(poap, "create_series", { metadata, royalty: { [bob]: 250 } }, { deposit: NEAR });
  const series = await poap.view("get_series_info", { mint_id: 1 });

  t.deepEqual(created.event("series_created"), { series_id: 1, mint_id: "1", owner_id: alice.id });
  t.like(series, { series_id: 1, mint_id: 1, owner_id: alice.id, royalty: { [bob]: 250 } });
  t.like(series.metadata, { ...metadata, media: null });
  t.deepEqual(await poap.view("get_series_info", { series_id: 1, mint_id: 99 }), series);
  t.deepEqual(await poap.view("get_series"), [series]);
  t.is(await poap.view("get_supply_series"), 1);
  t.is(await poap.view("get_series_info", { series_id: 99 }), null);
  await t.throwsAsync(poap.view("get_series_info", { mint_id: 99 }), { code: "UnknownSeries" });
});

test.serial("a series costs its storage, and the rest of the deposit comes back", async (t) => {
  const longName = (index) => `${index}`.repeat(64);
  const royalty = Object.fromEntries(Array.from({ length: 9 }, (_, index) => [longName(index), 1000]));
  const args = { metadata: { title: "Dear" }, royalty };
  const { facts } = (await alice.tryCall(poap, "create_series", args, ONE_YOCTO)).error;

  const [before, freeBefore] = [await alice.balance(), await freeBalance()];
  const created = await alice.call(poap, "create_series", args, { deposit: NEAR });
  t.is(before - (await alice.balance()) - created.tokensBurnt, BigInt(facts.needed));
  t.true((await freeBalance()) >= freeBefore);
  t.true(BigInt(facts.needed) < BigInt(POAP_STORAGE_BYTES.seriesBeyondMetadata) * 10n ** 19n);
});

test.serial("a mint id keeps all of its 64 bits", async (t) => {
  await alice.call(poap, "create_series", '{"mint_id":18446744073709551615,"metadata":{}}', { deposit: NEAR });
  t.true((await mint({ funder: alice, mintId: "18446744073709551615" }, bob)).ok);
  t.is(await codeOf(mint({ funder: alice, mintId: "18446744073709551614" }, bob)), "UnknownSeries");
});

test.serial("bad series are refused by name", async (t) => {
  const { mintId } = await newSeries();
  const tenShares = Object.fromEntries(Array.from({ length: 10 }, (_, index) => [`a${index}`, 1]));
  for (const [args, code] of [
    [{ mint_id: mintId }, "MintIdTaken"],
    [{ mint_id: "18446744073709551616" }, "InvalidArgument"],
    [{ mint_id: -1 }, "InvalidArgument"],
    [{ metadata: null }, "InvalidArgument"],
    [{ metadata: { title: 5 } }, "InvalidArgument"],
    [{ metadata: { copies: 0 } }, "InvalidArgument"],
    [{ metadata: { media: "x".repeat(POAP_LIMITS.metadataBytes) } }, "LimitExceeded"],
    [{ royalty: { "Not An Account": 1 } }, "InvalidArgument"],
    [{ royalty: { aa: 6000, bb: 4001 } }, "LimitExceeded"],
    [{ royalty: tenShares }, "LimitExceeded"],
  ]) {
    t.is(await codeOf(bob.tryCall(poap, "create_series", { metadata: {}, ...args }, { deposit: NEAR })), code);
  }
});

test.serial("only a series' owner moves it to another mint id, which must be free", async (t) => {
  const [series, other] = [await newSeries(), await newSeries()];
  const move = (account, new_mint_id) =>
    account.tryCall(poap, "update_mint_id", { old_mint_id: Number(series.mintId), new_mint_id });

  t.is(await codeOf(move(other.funder, 77)), "Unauthorized");
  t.is(await codeOf(move(series.funder, other.mintId)), "MintIdTaken");
  t.like((await move(series.funder, 77)).event("mint_id_changed"), { new_mint_id: "77" });
  t.is(await codeOf(mint(series, alice)), "UnknownSeries");
  t.true((await mint({ ...series, mintId: "77" }, alice)).ok);
});

// Minting

test.serial("tokens are numbered editions of their series, up to its copies", async (t) => {
  const series = await newSeries({ metadata: { title: "Meetup", copies: 2 }, royalty: { [bob]: 100 } });
  const [first, second] = [`${series.seriesId}:1`, `${series.seriesId}:2`];
  t.deepEqual((await mint(series, alice)).events, [
    {
      standard: "nep171",
      version: "1.0.0",
      event: "nft_mint",
      data: [{ owner_id: alice.id, token_ids: [first] }],
      emitter: poap.id,
    },
  ]);
  await mint(series, bob);

  t.is(await codeOf(mint(series, bob)), "SeriesSoldOut");
  t.like(await poap.view("nft_token", { token_id: second }), {
    series_id: series.seriesId,
    owner_id: bob.id,
    metadata: { title: "Meetup - 2", copies: 2 },
    royalty: { [bob]: 100 },
  });
  t.deepEqual(idsOf(await poap.view("nft_tokens_for_series", { mint_id: series.mintId })), [first, second]);
  const total = Number(await poap.view("nft_total_supply"));
  t.deepEqual(idsOf(await poap.view("nft_tokens", { from_index: `${total - 2}`, limit: 5 })), [first, second]);
  t.is(await poap.view("nft_token", { token_id: "🐢" }), null);
});

test.serial("the excess of a mint's deposit goes to the funder", async (t) => {
  const series = await newSeries();
  const before = await series.funder.balance();
  await mint(series, alice);
  t.is((await series.funder.balance()) - before, near("0.1") - TOKEN_COST);
});

test.serial("the published deposit and gas are enough, and a yoctoNEAR less is not", async (t) => {
  const series = await newSeries();
  const gas = POAP_MINT_CALL.attached_gas;
  t.like((await mint(series, alice, {}, { deposit: TOKEN_COST - 1n })).error, { facts: { shortfall: "1" } });
  t.true((await mint(series, "a".repeat(64), {}, { deposit: TOKEN_COST, gas })).ok);
});

test.serial("a mint is refused unless an approved minter vouches for the drop, receiver and funder", async (t) => {
  const series = await newSeries();
  const without = (field) => ({ keypom_args: { ...POAP_MINT_FIELDS, [field]: "elsewhere" } });
  const honest = { mint_id: series.mintId, receiver_id: bob, funder_id: series.funder, keypom_args: POAP_MINT_FIELDS };

  t.is(await codeOf(series.funder.tryCall(poap, "nft_mint", honest, { deposit: NEAR })), "NotAMinter");
  t.is(await codeOf(mint(series, bob, { keypom_args: null })), "FieldNotInjected");
  t.is(await codeOf(mint(series, bob, without("drop_id_field"))), "FieldNotInjected");
  t.is(await codeOf(mint(series, bob, without("account_id_field"))), "FieldNotInjected");
  t.is(await codeOf(mint(series, bob, { funder_id: bob })), "WrongFunder");
  t.is(await codeOf(mint(series, bob, { mint_id: `0${series.mintId}` })), "InvalidArgument");
  t.is(await supplyOf(series), "0");
});

test.serial("without a funder field, the minter is asked who funds the drop", async (t) => {
  const series = await newSeries();
  const before = await series.funder.balance();
  for (const name of ["owner_id", "funder_id"]) {
    await answer("get_drop_information", { [name]: series.funder });
    t.is(await ownerOf((await mint(series, alice, WITHOUT_FUNDER)).value), alice.id);
  }
  t.is((await series.funder.balance()) - before, 2n * (near("0.1") - TOKEN_COST));
});

test.serial("a funder id that was merely typed counts for nothing, and the real funder is repaid", async (t) => {
  const series = await newSeries();
  await answer("get_drop_information", { owner_id: bob });
  const before = await bob.balance();
  const refused = await mint(series, bob, { ...WITHOUT_FUNDER, funder_id: series.funder });

  t.like(refused.error, { code: "WrongFunder", facts: { funder_id: bob.id, series_owner_id: series.funder.id } });
  t.is((await bob.balance()) - before, near("0.1"));
  t.is(await supplyOf(series), "0");
});

test.serial("a minter that does not name the funder gets no token and its deposit back", async (t) => {
  const series = await newSeries();
  const before = await poap.balance();
  for (const behaviour of [
    "panic",
    { kind: "answer", text: "garbage" },
    { kind: "answer", text: '{"owner_id":5}' },
    { kind: "flood", bytes: 100_000 },
  ]) {
    await rogue.misbehave("get_drop_information", behaviour);
    t.is(await codeOf(mint(series, alice, WITHOUT_FUNDER)), "FunderUnknown");
  }
  t.is(await poap.balance(), before);
});

test.serial("the least gas that is accepted settles the longest answer and an implicit funder", async (t) => {
  const series = await newSeries();
  const implicit = chain.account("b".repeat(64));
  const calls = Array(800).fill({ method_name: "nft_mint", args: "" });
  await answer("get_drop_information", { owner_id: implicit, calls });

  const { code, facts } = (await mint(series, alice, WITHOUT_FUNDER, { gas: 10n * TGAS })).error;
  t.is(code, "GasTooLow");
  const settled = await mint(series, alice, WITHOUT_FUNDER, { gas: BigInt(facts.needed) });
  t.is(await codeOf(settled), "WrongFunder");
  t.is(await implicit.balance(), near("0.1"));
});

test.serial("two mints that wait for their answers cannot exceed the copies", async (t) => {
  const series = await newSeries({ metadata: { copies: 1 } });
  await answer("get_drop_information", { owner_id: series.funder });
  const before = await series.funder.balance();
  const args = { mint_id: series.mintId, receiver_id: alice, ...WITHOUT_FUNDER };
  const request = rogue.prepare(poap, "nft_mint", args, { deposit: NEAR });

  const outcomes = await chain.together([request, request]);
  t.deepEqual(await Promise.all(outcomes.map(codeOf)), [undefined, "SeriesSoldOut"]);
  t.is((await series.funder.balance()) - before, 2n * NEAR - TOKEN_COST);
});

test.serial("a series' owner who is a minter mints directly", async (t) => {
  await chain.root.call(poap, "create_series", { mint_id: 500, metadata: {} }, { deposit: NEAR });
  const args = { mint_id: "500", receiver_id: alice, ...WITHOUT_FUNDER };
  t.is(await ownerOf((await chain.root.call(poap, "nft_mint", args, { deposit: NEAR })).value), alice.id);
});

// Owning

test.serial("a transfer needs the owner, one yoctoNEAR and another receiver", async (t) => {
  const token_id = await aTokenOf(alice);
  const send = (sender, receiver_id, options = ONE_YOCTO) =>
    sender.tryCall(poap, "nft_transfer", { token_id, receiver_id, memo: "for you" }, options);

  t.is(await codeOf(send(bob, bob)), "Unauthorized");
  t.is(await codeOf(send(alice, bob, {})), "OneYoctoRequired");
  t.is(await codeOf(send(alice, alice)), "AlreadyOwner");
  t.deepEqual((await send(alice, bob)).event("nft_transfer"), [
    { old_owner_id: alice.id, new_owner_id: bob.id, token_ids: [token_id], memo: "for you" },
  ]);
  t.is(await ownerOf(token_id), bob.id);
});

test.serial("an owner's list follows transfers from its start, middle and end", async (t) => {
  const [series, owner] = [await newSeries(), await chain.createAccount()];
  const held = [];
  for (let count = 0; count < 4; count++) held.push((await mint(series, owner)).value);

  for (const token_id of [held[1], held[3], held[0], held[2]]) {
    await owner.call(poap, "nft_transfer", { token_id, receiver_id: bob }, ONE_YOCTO);
    held.splice(held.indexOf(token_id), 1);
    t.deepEqual(idsOf(await poap.view("nft_tokens_for_owner", { account_id: owner })).sort(), held);
    t.is(await poap.view("nft_supply_for_owner", { account_id: owner }), `${held.length}`);
  }
});

test.serial("a mint pays for the token's storage under the longest owner's name", async (t) => {
  const series = await newSeries();
  const before = await freeBalance();
  const { value: token_id } = await mint(series, alice);
  await approve(alice, token_id, "c".repeat(64));
  t.true((await freeBalance()) >= before);
  await alice.call(poap, "nft_transfer", { token_id, receiver_id: "d".repeat(64) }, ONE_YOCTO);
  t.true((await freeBalance()) >= before);
});

test.serial("an approved account transfers once, with its current approval id", async (t) => {
  const token_id = await aTokenOf(alice);
  const isApproved = (approval_id) => poap.view("nft_is_approved", { token_id, approved_account_id: bob, approval_id });
  const take = (approval_id) =>
    bob.tryCall(poap, "nft_transfer", { token_id, receiver_id: rogue, approval_id }, ONE_YOCTO);
  t.is(await codeOf(approve(bob, token_id, bob)), "Unauthorized");
  await approve(alice, token_id, bob);
  await approve(alice, token_id, bob);

  t.deepEqual([await isApproved(), await isApproved(1), await isApproved(2)], [true, false, true]);
  t.is(await codeOf(take(1)), "WrongApprovalId");
  t.like((await take(2)).event("nft_transfer")[0], { authorized_id: bob.id, old_owner_id: alice.id });
  t.false(await isApproved());
});

test.serial("an approval's storage comes back however it ends", async (t) => {
  const token_id = await aTokenOf(alice);
  const before = await poap.balance();
  const approvals = async () => (await poap.view("nft_token", { token_id })).approved_account_ids;
  for (const account of ["constructor", "market.near", "other.near"]) await approve(alice, token_id, account);

  await alice.call(poap, "nft_revoke", { token_id, account_id: "market.near" }, ONE_YOCTO);
  t.deepEqual(Object.entries(await approvals()), [
    ["constructor", 1],
    ["other.near", 3],
  ]);
  t.is(await codeOf(bob.tryCall(poap, "nft_revoke_all", { token_id }, ONE_YOCTO)), "Unauthorized");
  await alice.call(poap, "nft_revoke_all", { token_id }, ONE_YOCTO);
  t.deepEqual(await approvals(), {});
  await approve(alice, token_id, bob);
  await alice.call(poap, "nft_transfer", { token_id, receiver_id: bob }, ONE_YOCTO);
  t.is((await poap.balance()) - before, 3n);
});

test.serial("a token takes ten approvals, and one with a message is passed on", async (t) => {
  const token_id = await aTokenOf(alice);
  await approve(alice, token_id, rogue, { msg: "list it" });
  const { method, args } = (await rogue.calls()).at(-1);
  t.is(method, "nft_on_approve");
  t.deepEqual(JSON.parse(args), { token_id, owner_id: alice.id, approval_id: 1, msg: "list it" });

  for (let count = 1; count < POAP_LIMITS.approvalsPerToken; count++) await approve(alice, token_id, `market-${count}`);
  t.is(await codeOf(approve(alice, token_id, bob)), "LimitExceeded");
});

test.serial("nft_transfer_call is undone, approvals included, unless the receiver answers false", async (t) => {
  const token_id = await aTokenOf(alice);
  await approve(alice, token_id, bob);
  const args = { token_id, receiver_id: rogue, msg: "hello" };
  const send = async () => (await alice.call(poap, "nft_transfer_call", args, { deposit: 1n, gas: 50n * TGAS })).value;

  for (const behaviour of [{ kind: "answer", text: "true" }, { kind: "flood", bytes: 50_000 }, "panic", "burn_gas"]) {
    await rogue.misbehave("nft_on_transfer", behaviour);
    t.false(await send());
    t.like(await poap.view("nft_token", { token_id }), { owner_id: alice.id, approved_account_ids: { [bob]: 1 } });
  }
  await rogue.behave();
  t.true(await send());
  t.is(await ownerOf(token_id), rogue.id);
  const notice = JSON.parse((await rogue.calls()).at(-1).args);
  t.deepEqual(notice, { sender_id: alice.id, previous_owner_id: alice.id, token_id, msg: "hello" });
});

test.serial("a receiver that has passed the token on cannot hand it back", async (t) => {
  const token_id = await aTokenOf(alice);
  const onward = { method_name: "nft_transfer", args: { token_id, receiver_id: bob }, deposit: "1", returned: true };
  await rogue.misbehave("nft_on_transfer", { kind: "call_back", ...onward });
  t.true((await alice.call(poap, "nft_transfer_call", { token_id, receiver_id: rogue, msg: "" }, ONE_YOCTO)).value);
  t.is(await ownerOf(token_id), bob.id);
});

test.serial("a payout adds up to the price, with the rounding going to the seller", async (t) => {
  const token_id = await aTokenOf(alice, { royalty: { "artist.near": 3333, "venue.near": 1, [alice]: 500 } });
  const sale = { token_id, receiver_id: bob, balance: "19999" };
  const payout = { "artist.near": "6665", "venue.near": "1", [alice]: "13333" };

  t.deepEqual(await poap.view("nft_payout", sale), { payout });
  t.is(
    await codeOf(alice.tryCall(poap, "nft_transfer_payout", { ...sale, max_len_payout: 2 }, ONE_YOCTO)),
    "LimitExceeded",
  );
  t.deepEqual((await alice.call(poap, "nft_transfer_payout", { ...sale, max_len_payout: 3 }, ONE_YOCTO)).value, {
    payout,
  });
  t.is(await ownerOf(token_id), bob.id);
});
