// What did not arrive with a claim, and tokens that will not go back, through the command and the client.
import test from "ava";
import {
  claimIntoNewAccount,
  claimLink,
  collectUndelivered,
  createDrop,
  getDrop,
  listDrops,
  listUndelivered,
  newDropId,
  refundDrop,
} from "../../src/client/index.ts";
import { clientFor, keyPairs } from "../client/clients.js";
import { near, TGAS } from "../support/index.js";
import { FIRST_RELEASE } from "../support/releases.js";
import { startSetting } from "./setting.js";
import { linkdrop, organiser } from "./support.js";

const { chain, drops, funder, guest, env, attempt, succeed, created, stop } = await startSetting();
const [ft, nft, old] = await Promise.all([
  chain.deployFt(),
  chain.deployNft(),
  chain.deployLinkdrop("old", { root: chain.root, release: FIRST_RELEASE }),
]);
await ft.mint(funder, 1000_000_000n);
test.after.always(stop);

const client = clientFor(drops, funder);
const visitor = clientFor(drops);
const GIFT_FLAGS = ["--near", 1, "--ft", `${ft.id}:5`];
const GIFT = { near: "1 NEAR", fts: [{ contractId: ft.id, amount: "5 units" }] };

async function whilePaused(work) {
  await ft.pause();
  const result = await work();
  await ft.behave();
  return result;
}

async function fund(drop, count = 1, { by = client, ...more } = {}) {
  const [dropId, links] = [newDropId(), keyPairs(count)];
  await createDrop(by, { dropId, drop, links, ...more });
  return { dropId, links, link: links[0] };
}

async function nftDrop(count, by = client) {
  const ids = Array.from({ length: count }, newDropId);
  for (const id of ids) await nft.mint(funder, id);
  const drop = { near: "1 NEAR", nfts: [{ contractId: nft.id }] };
  return { ids, ...(await fund(drop, count, { by, nftTokenIds: { [nft.id]: ids } })) };
}

test.serial("a claim says what is kept, status shows it waiting, and collect delivers it once", async (t) => {
  const { name, urls } = await created("--count", 2, ...GIFT_FLAGS);
  await whilePaused(async () => {
    const claim = await attempt("claim", urls[0], "--to", guest.id);
    t.is(claim.exitCode, 8);
    t.regex(claim.stdout, /5 TEST.*returned\n.*kept for guest.*linkdrop collect/);
    t.like(await attempt("collect", urls[0], "--json"), { exitCode: 3, json: { error: { code: "NothingDelivered" } } });
  });
  t.regex((await attempt("claim", urls[0])).stdout, /^This link has been used.\n.*kept for guest/);
  t.regex((await attempt("claim", urls[0], "--to", guest.id)).stderr, /linkdrop collect/);
  t.like(await succeed("status", name), { counts: { claimed: 1, unclaimed: 1 }, links: [{ undelivered: 1 }] });
  t.regex((await attempt("status", name)).stdout, /claimed, part waiting[^]*1 link did not arrive/);
  t.regex((await attempt("reissue", name, "--link", 1, "--yes")).stderr, /Already claimed/);
  t.like(await attempt("collect", urls[0], "--to", funder.id), { exitCode: 3 });

  t.like(await succeed("collect", urls[0]), { accountId: guest.id, isComplete: true, assets: [{ amount: "5000000" }] });
  t.like((await attempt("collect", urls[0], "--json")).json, { error: { code: "NothingToCollect" } });
  t.is(await ft.balanceOf(guest), 5_000_000n);
  t.like(await succeed("status", name), { counts: { claimed: 1 }, links: [{ undelivered: 0 }] });
  await succeed("refund", name, "--yes");
});

test.serial("a refund says that it takes uncollected tokens back, and leaves other links theirs", async (t) => {
  const [tokens, worth] = [await ft.balanceOf(funder), await funder.balance()];
  const { name, urls, result } = await created("--count", 5, ...GIFT_FLAGS);
  await whilePaused(async () => {
    for (const url of urls.slice(0, 3)) await attempt("claim", url, "--to", guest.id);
  });
  t.like(await succeed("status", "--drop", result.dropIds[0]), { counts: { live: 2, claimed: 3 } });
  t.like(await succeed("refund", "--drop", result.dropIds[0], "--dry-run"), { links: 2, uncollectedLinks: 3 });
  const asked = await linkdrop(["refund", name, "--link", 1], { env, answer: "n\n" });
  t.regex(asked.stderr, /takes back what the claimers of 1 link have not collected[^]*gets back 5 TEST/);
  t.like(await succeed("refund", name, "--link", 1, "--yes"), { fts: [{ amount: "5000000" }] });

  const ownKey = organiser({ rpcUrl: chain.rpcUrl, contract: drops, account: guest });
  t.like(await ownKey.succeed("collect", urls[1], "--pay-gas"), { isComplete: true });
  t.like(await succeed("claim", urls[3], "--to", guest.id), { isComplete: true });
  t.like((await succeed("status", name)).counts, { claimed: 4, unclaimed: 1, gone: 0 });
  t.like(await succeed("refund", name, "--yes"), { fts: [{ amount: "10000000" }] });
  t.like((await succeed("status", name)).counts, { claimed: 4, refunded: 1, gone: 0 });
  t.is(tokens - (await ft.balanceOf(funder)), 10_000_000n);
  t.deepEqual([await ft.balanceOf(drops), await drops.balanceOf(funder)], [0n, 0n]);
  t.true(worth - (await funder.balance()) < near("4.1"));
});

test.serial("a link that may only create accounts collects too", async (t) => {
  const { link } = await fund({ ...GIFT, only: "new-account", claimGas: "lean" });
  const account = { newAccountId: `made.${chain.root.id}`, newPublicKey: keyPairs(1)[0].publicKey };
  const claim = await whilePaused(() => claimIntoNewAccount(visitor, { ...link, ...account }));
  t.like(claim, { isComplete: false, isCollectable: true });
  t.like(await collectUndelivered(visitor, { ...link, accountId: claim.accountId }), { isComplete: true });
  t.is(await ft.balanceOf(claim.accountId), 5n);
});

test.serial("accounts that collect from one link at once each get all of theirs", async (t) => {
  const { link } = await fund({ ...GIFT, times: 4 });
  const [ann, ben, cat] = await Promise.all([1, 2, 3].map(() => chain.createAccount()));
  await whilePaused(async () => {
    for (const { id } of [ann, ben, ann, cat]) await claimLink(visitor, { ...link, accountId: id });
  });
  t.like(await listUndelivered(visitor, link), [{ accountId: ann.id, use: 1, fts: [{ amount: 5n }] }]);
  const { publicKey } = link;
  await Promise.all([ann, ben, cat].map((account) => collectUndelivered(clientFor(drops, account), { publicKey })));
  t.deepEqual(await Promise.all([ann, ben, cat].map((account) => ft.balanceOf(account))), [10n, 5n, 5n]);
  t.deepEqual(await listUndelivered(visitor, link), []);
});

test.serial("an account whose registrations the link has used up is told to register", async (t) => {
  const { link } = await fund({ fts: GIFT.fts });
  const account = await chain.createAccount();
  const parameters = { ...link, accountId: account.id };
  await ft.misbehave("storage_deposit", "failing_promise");
  for (const _ of [1, 2, 3]) await claimLink(visitor, parameters).catch(() => null);
  await ft.behave();
  t.like(await listUndelivered(visitor, link), [{ paysRegistration: false }]);
  await t.throwsAsync(collectUndelivered(visitor, parameters), { code: "NotRegistered" });
  await ft.register(account);
  t.true((await collectUndelivered(visitor, parameters)).isComplete);
});

test.serial("a stuck NFT holds up nothing else, and is written off only after a yes", async (t) => {
  const { dropId, ids } = await nftDrop(4);
  await nft.misbehave("nft_transfer", { kind: "panic", token_id: ids[2] });
  const stuck = await attempt("refund", "--drop", dropId, "--yes", "--json");
  t.like(stuck.json.error, { code: "WithdrawalFailed", facts: { contractIds: [nft.id] } });
  t.regex(stuck.json.error.advice[0], /--write-off/);
  t.is(stuck.json.error.facts.refund.nfts[0].tokenIds.length, 3);
  t.is(await drops.balanceOf(funder), 0n);

  const declined = await linkdrop(["refund", "--drop", dropId, "--write-off"], { env, answer: "y\nn\n" });
  t.regex(declined.stderr, /will not move: 1 NFT.*Write them off\?/s);
  t.is(declined.exitCode, 3);
  const { writtenOff } = await succeed("refund", "--drop", dropId, "--write-off", "--yes");
  t.deepEqual(writtenOff, { fts: [], nfts: [{ contractId: nft.id, tokenIds: [ids[2]] }] });
  t.is(await getDrop(client, { dropId }), null);
  await nft.behave();
});

test.serial("a campaign's dead token is written off, and its NFTs are not", async (t) => {
  await nft.mint(funder, "kept");
  const { name } = await created("--count", 1, ...GIFT_FLAGS, "--nft", nft.id);
  const result = await whilePaused(() => succeed("refund", name, "--write-off", "--yes"));
  t.deepEqual(result.writtenOff, { fts: [{ contractId: ft.id, amount: "5000000" }], nfts: [] });
  t.is(result.nfts[0].tokenIds.length, 1);
  t.deepEqual((await succeed("status", name)).warnings ?? [], []);
});

test.serial("an NFT that burns all its gas holds up no other", async (t) => {
  const { dropId, ids } = await nftDrop(4);
  await nft.misbehave("nft_transfer", { kind: "burn_gas", token_id: ids[3] });
  const { nfts, writtenOff } = await refundDrop(client, { dropId, writeOff: true });
  t.deepEqual([nfts[0].tokenIds.toSorted(), writtenOff.nfts[0].tokenIds], [ids.slice(0, 3).sort(), [ids[3]]]);
  await nft.behave();
});

test.serial("on the first release, the other NFTs come back, and new arguments are refused", async (t) => {
  const by = clientFor(old, funder);
  const { dropId, ids, link } = await nftDrop(4, by);
  t.deepEqual(await listUndelivered(by, link), []);
  await nft.misbehave("nft_transfer", { kind: "panic", token_id: ids[3] });
  const { facts, message } = await t.throwsAsync(refundDrop(by, { dropId, writeOff: true }));
  t.deepEqual(facts.refund.nfts[0].tokenIds.toSorted(), ids.slice(0, 3).sort());
  t.regex(message, /write them off once the owner of old.* has upgraded it/);
  await nft.behave();
  for (const rule of [{ proveAccount: true }, { maxTries: 2 }]) {
    await t.throwsAsync(fund({ near: "1 NEAR", ...rule }, 1, { by }), { code: "ContractTooOld" });
  }
});

test.serial("an upgrade can make a deployment private", async (t) => {
  const owned = await chain.deployLinkdrop("owned", { root: chain.root, release: FIRST_RELEASE });
  await chain.root.call(owned, "set_owner", { owner_id: owned });
  const operator = organiser({ rpcUrl: chain.rpcUrl, contract: owned, account: owned });
  t.like((await operator.attempt("funders", "--add", funder.id, "--yes", "--json")).json.error, {
    code: "ContractTooOld",
  });
  const result = await operator.succeed("deploy", "--private", "--account", funder.id, "--yes");
  t.like(result, { change: "upgraded", funders: [funder.id] });
  t.deepEqual((await owned.view("get_settings")).funders, [funder.id]);
});

test.serial("a drop that is too large for one view is funded, listed whole and refunded", async (t) => {
  const uses = Array.from({ length: 900 }, (_, index) => ({ near: `${index + 1} yoctoNEAR` }));
  const { dropId } = await fund({ uses, claimGas: "lean" }, 0);
  const listed = [];
  for await (const drop of listDrops(client)) listed.push(drop);
  t.true((await drops.view("get_drops_for_funder", { account_id: funder })).some(({ abridged }) => abridged));
  t.is(listed.find(({ drop_id }) => drop_id === dropId).asset_data.length, 900);
  await refundDrop(client, { dropId });
  t.is(await getDrop(client, { dropId }), null);
});

test.serial("links that are too large for one deletion are all taken back", async (t) => {
  const [dropId, links] = [newDropId(), keyPairs(75)];
  const drop = { near: "0 NEAR", times: 700, claimGas: "lean", only: "existing-account" };
  await createDrop(client, { dropId, drop, links: [] });
  await chain.root.transfer(funder, near(500));
  const password_by_use = Object.fromEntries(Array.from({ length: 700 }, (_, use) => [use + 1, "ab".repeat(32)]));
  for (const { publicKey } of links) {
    const args = { drop_id: dropId, key_data: [{ public_key: publicKey, password_by_use }] };
    await funder.call(drops, "add_keys", args, { deposit: near(10), gas: 300n * TGAS });
  }
  const journal = new Map();
  const publicKeys = links.map(({ publicKey }) => publicKey);
  const refund = await refundDrop(client, { dropId, publicKeys, journal, keepBalance: true });
  t.deepEqual(refund.publicKeys.toSorted(), publicKeys.toSorted());
  t.true(journal.size > 1, "one call was not enough");
});
