// Funding and refunding with tokens that are slow, that keep their price to themselves, or that come in numbers.
import test from "ava";
import {
  addLinks,
  claimIntoNewAccount,
  claimLink,
  createDrop,
  generateKeyPair,
  getDrop,
  newDropId,
  quoteDrop,
  quoteLinks,
  refundDrop,
  TGAS,
} from "../../src/client/index.ts";
import { FIRST_RELEASE, near, startChainWith } from "../support/index.js";
import { deployFtWithoutBounds, deploySlowFt, deploySlowNft } from "../support/slow-tokens.js";
import { clientFor, faultyClientFor, keyPairs } from "./clients.js";

const { chain, drops, ft, nft } = await startChainWith("drops", "ft", "nft");
const [slowFt, slowNft] = await Promise.all([deploySlowFt(chain), deploySlowNft(chain)]);
const firstRelease = await chain.deployLinkdrop("first-release", { release: FIRST_RELEASE });
const visitor = clientFor(drops);
test.after.always(() => chain.stop());

const units = (token, count, more) => ({ contractId: token.id, amount: `${count} units`, ...more });
const freshName = () => chain.freshId("token").split(".")[0];

async function mintNfts(collection, owner, count) {
  const ids = Array.from({ length: count }, (_, index) => `${owner} ${index}`);
  const mint = (token_id) =>
    owner.prepare(collection, "nft_mint", { receiver_id: owner, token_id }, { gas: 30n * TGAS });
  await chain.together(ids.map(mint));
  return ids;
}

/** A funder with 1,000 units of each FT that the drop gives and an NFT for each link, behind a node of their own. */
async function newJob(t, drop, linkCount, tokens = [ft, slowFt, nft, slowNft]) {
  const funder = await chain.createAccount();
  const tokenOf = ({ contractId }) => tokens.find(({ id }) => id === contractId);
  for (const given of drop.fts ?? []) await tokenOf(given).mint(funder, 1000n);
  const nftTokenIds = {};
  for (const given of drop.nfts ?? [])
    nftTokenIds[given.contractId] = await mintNfts(tokenOf(given), funder, linkCount);
  const job = { dropId: newDropId(), drop, links: keyPairs(linkCount), nftTokenIds, journal: new Map() };
  return { funder, job, ...(await faultyClientFor(t, drops, funder, { attempts: 1 })) };
}

/** With each link's own `required_gas`, as our claim page does. */
async function claimsBothWays([first, second]) {
  const newAccount = { newAccountId: chain.freshId(), newPublicKey: generateKeyPair().publicKey };
  const results = [
    await claimLink(visitor, { ...first, accountId: (await chain.createAccount()).id }),
    await claimIntoNewAccount(visitor, { ...second, ...newAccount }),
  ];
  return results.map(({ isComplete }) => isComplete);
}

/** The different transactions that called `method`. */
function sentCalls(node, method) {
  const transactions = new Set(node.requests.flatMap(({ params }) => params.signed_tx_base64 ?? []));
  return [...transactions].filter((transaction) => atob(transaction).includes(method));
}

/** Loses every transaction that holds this text. */
const stopAt = (method) => (_, params) =>
  params.signed_tx_base64 && atob(params.signed_tx_base64).includes(method) ? "drop-request" : undefined;

const SLOW = {
  "a slow FT": { fts: [units(slowFt, 5)] },
  "a slow NFT": { nfts: [{ contractId: slowNft.id }] },
  both: { fts: [units(slowFt, 5)], nfts: [{ contractId: slowNft.id }] },
};

for (const [name, tokens] of Object.entries(SLOW)) {
  test.serial(`lean links are sized for ${name}, within what the quote allowed for`, async (t) => {
    const { funder, job, client } = await newJob(t, { near: "1 NEAR", ...tokens, claimGas: "lean" }, 2);
    const quote = await quoteDrop(client, job);
    const before = await funder.balance();
    await createDrop(client, job);
    const beyondQuote = before - (await funder.balance()) - quote.total;
    t.true(beyondQuote > near("0.03") && beyondQuote < quote.slowTokenReserve, `${beyondQuote}`);
    t.deepEqual(await claimsBothWays(job.links), [true, true]);
  });
}

test.serial("a lean link of a quick token needs no more gas than its quote said", async (t) => {
  const drop = { fts: [units(ft, 5)], nfts: [{ contractId: nft.id }], claimGas: "lean" };
  const { job, client } = await newJob(t, drop, 2);
  const { requiredGas } = await quoteDrop(client, job);
  t.is(BigInt((await createDrop(client, job)).required_gas), requiredGas);
});

test.serial("a wallet's 100 TGas claims both slow tokens from links that were not made lean", async (t) => {
  const { job, client } = await newJob(t, { near: "1 NEAR", ...SLOW.both }, 1);
  await createDrop(client, job);
  const claim = { ...job.links[0], accountId: (await chain.createAccount()).id, gas: "100 TGas" };
  t.true((await claimLink(visitor, claim)).isComplete);
});

test.serial("links are sized after a stop between stocking and sizing, with the journal or without", async (t) => {
  const gasOf = ({ ft_asset_data: [ft], nft_asset_data: [nft] }) =>
    [ft, nft].map(({ token_gas }) => BigInt(token_gas) / TGAS);
  for (const [keepsJournal, expected] of [
    [true, [16n, 26n]],
    [false, [20n, 30n]],
  ]) {
    const { job, node, client } = await newJob(t, { ...SLOW.both, claimGas: "lean" }, 2);
    node.fault = stopAt("name_token_gas");
    await t.throwsAsync(createDrop(client, job), { code: "NetworkUnavailable" });
    node.fault = () => undefined;
    job.journal.delete("token gas");
    const drop = await createDrop(client, { ...job, journal: keepsJournal ? job.journal : undefined });
    t.deepEqual(gasOf(drop), expected);
    t.like(drop, { ft_asset_data: [{ balance_avail: "10" }], nft_asset_data: [{ token_count: 2 }] });
  }
});

test.serial("the first links that are added to an empty drop are sized too", async (t) => {
  const { job, client } = await newJob(t, { ...SLOW["a slow FT"], claimGas: "lean" }, 2);
  await createDrop(client, { ...job, links: [], journal: undefined });
  t.true((await quoteLinks(client, job)).slowTokenReserve > 0n);
  await addLinks(client, job);
  t.deepEqual(await claimsBothWays(job.links), [true, true]);
  t.is((await quoteLinks(client, { ...job, links: 1 })).slowTokenReserve, 0n);
});

test.serial("a token that burns more than a quote allows for gets links only once its gas is named", async (t) => {
  const token = await deploySlowFt(chain, freshName());
  await token.call(token, "set_slowness", { idle_lookups: 400 });
  const { job, client } = await newJob(t, { fts: [units(token, 5)] }, 2, [token]);
  const { facts } = await t.throwsAsync(createDrop(client, job), { code: "TokenTooSlow" });
  t.like(await getDrop(client, job), { key_count: 0 });
  const drop = { fts: [units(token, 5, { gas: facts.gas })] };
  t.is((await quoteDrop(client, { drop, links: 2 })).slowTokenReserve, 0n);
  await createDrop(client, { ...job, drop });
  t.deepEqual(await claimsBothWays(job.links), [true, true]);
});

test.serial("a token that does not say what registration costs needs the funder to name it", async (t) => {
  const token = await deployFtWithoutBounds(chain, freshName());
  const { funder, job, client } = await newJob(t, { fts: [units(token, 5)] }, 2, [token]);
  const priced = (registrationCost) => ({ ...job, drop: { fts: [units(token, 5, { registrationCost })] } });
  const before = await funder.balance();
  await t.throwsAsync(createDrop(client, job), {
    code: "RegistrationCostNeeded",
    message: /0\.00125 NEAR.*registrationCost/,
  });
  t.is(await funder.balance(), before);

  const { items } = await quoteDrop(client, priced("0.00125 NEAR"));
  t.like(items, { contractRegistration: near("0.00125"), tokenRegistration: near("0.0025") });
  await createDrop(client, priced("0.00125 NEAR"));
  t.deepEqual(await claimsBothWays(job.links), [true, true]);
  t.like(await addLinks(client, { dropId: job.dropId, links: keyPairs(1) }), { key_count: 1 });
  await t.throwsAsync(quoteDrop(client, priced("0.001 NEAR")), {
    code: "RegistrationCostNeeded",
    message: /more than/,
  });
});

test.serial("links of one drop give their own amounts of a token, in every use", async (t) => {
  const { funder, job, client } = await newJob(t, { fts: [units(ft, 5)], times: 2 }, 2);
  job.links[1].extraFts = [units(ft, 100)];
  t.like(await quoteDrop(client, job), { fts: [{ needed: 220n }] });
  await createDrop(client, job);
  const claimer = await chain.createAccount();
  await claimLink(visitor, { ...job.links[1], accountId: claimer.id });
  t.is(await ft.balanceOf(claimer), 105n);
  await refundDrop(client, job);
  t.is(await ft.balanceOf(funder), 895n);

  const stray = [{ ...generateKeyPair(), extraFts: [units(slowFt, 1)] }];
  await t.throwsAsync(quoteDrop(client, { drop: job.drop, links: stray }), { message: /extraFts\[0]\.contractId/ });
});

test.serial(
  "a contract that would ignore an amount or a token's gas is given neither, nor a slow token's links",
  async (t) => {
    const { funder, job } = await newJob(t, { fts: [units(ft, 5), units(slowFt, 5)] }, 1);
    const { node, client } = await faultyClientFor(t, firstRelease, funder, { attempts: 1 });
    const before = await funder.balance();
    const tooOld = { code: "ContractTooOld" };
    await t.throwsAsync(createDrop(client, { ...job, links: [{ ...job.links[0], extraFts: [units(ft, 1)] }] }), tooOld);
    await t.throwsAsync(createDrop(client, { ...job, drop: { fts: [units(ft, 5, { gas: "20 TGas" })] } }), tooOld);
    t.is(await funder.balance(), before);
    await t.throwsAsync(createDrop(client, job), { ...tooOld, message: /slow-ft.*no links were added/ });

    const quick = { dropId: newDropId(), drop: { fts: [units(ft, 5)] }, links: keyPairs(1) };
    t.like(await createDrop(client, quick), { key_count: 1 });
    t.deepEqual(sentCalls(node, "name_token_gas"), []);
  },
);

test.serial("39 slow NFTs go in batches and all come back, whether or not the drop knows their gas", async (t) => {
  for (const gas of [undefined, "5 TGas"]) {
    const { funder, job, node, client } = await newJob(t, { nfts: [{ contractId: slowNft.id, gas }] }, 39);
    const progress = [];
    await createDrop(client, { ...job, onProgress: ({ stage, done }) => stage === "nfts" && progress.push(done) });
    t.true(sentCalls(node, "nft_transfer_call").length <= 8);
    t.true(progress.length > 5 && progress.at(-1) === 39);

    const { nfts } = await refundDrop(client, job);
    t.deepEqual(nfts[0].tokenIds.toSorted(), job.nftTokenIds[slowNft.id].toSorted());
    t.is(await slowNft.view("nft_supply_for_owner", { account_id: funder }), "39");
    t.true(sentCalls(node, "withdraw_nft_tokens").length <= 8);
  }
});

test.serial("a collection that will not move ends a refund after one try", async (t) => {
  const token = await chain.deployNft(freshName());
  const { job, node, client } = await newJob(t, { nfts: [{ contractId: token.id }] }, 3, [token]);
  await createDrop(client, job);
  await token.pause();
  await t.throwsAsync(refundDrop(client, job), { code: "WithdrawalFailed" });
  t.is(sentCalls(node, "withdraw_nft_tokens").length, 1);
});

test.serial("tokens name their funder, and an empty storage balance is no registration", async (t) => {
  const token = await chain.deployFt(freshName());
  await token.misbehave("storage_balance_of", { kind: "answer", text: '{"total":"0","available":"0"}' });
  const drop = { fts: [units(token, 1)], nfts: [{ contractId: nft.id }] };
  const { funder, job, node, client } = await newJob(t, drop, 1, [token, nft]);
  await createDrop(client, job);
  t.is(sentCalls(node, "storage_deposit").length, 1);
  t.is(sentCalls(node, `"msg":"${job.dropId}:${funder.id}"`).length, 2);
});

test.serial("batches shrink for a collection whose later transfers burn more than its first", async (t) => {
  const token = await chain.deployNft(freshName());
  const { job, node, client } = await newJob(t, { nfts: [{ contractId: token.id }] }, 8, [token]);
  node.fault = async () => {
    if (sentCalls(node, "nft_transfer_call").length === 2)
      await token.call(token, "set_slowness", { idle_lookups: 600 });
  };
  t.like(await createDrop(client, job), { nft_asset_data: [{ token_count: 8 }] });
});

test.serial("a resumed drop does not take NFTs that another drop has for its own", async (t) => {
  const { job, node, client } = await newJob(t, { nfts: [{ contractId: nft.id }] }, 3);
  node.fault = stopAt("nft_transfer_call");
  await t.throwsAsync(createDrop(client, job), { code: "NetworkUnavailable" });
  node.fault = () => undefined;
  await createDrop(client, { ...job, dropId: newDropId(), links: keyPairs(3), journal: undefined });
  await t.throwsAsync(createDrop(client, job), { code: "NotEnoughNfts", message: /not in this drop/ });
  t.like(await getDrop(client, job), { key_count: 0 });
});

test.serial("an added NFT that was claimed between two runs is not missed", async (t) => {
  const { funder, job, node, client } = await newJob(t, { nfts: [{ contractId: nft.id }] }, 1);
  await createDrop(client, job);
  await Promise.all(["first", "second"].map((id) => nft.mint(funder, id)));
  const more = {
    dropId: job.dropId,
    links: keyPairs(2),
    nftTokenIds: { [nft.id]: ["first", "second"] },
    journal: new Map(),
  };
  node.fault = stopAt('"second"');
  await t.throwsAsync(addLinks(client, more), { code: "NetworkUnavailable" });
  node.fault = () => undefined;
  await claimLink(visitor, { ...job.links[0], accountId: chain.root.id });
  t.is(await nft.ownerOf("first"), chain.root.id);
  t.like(await addLinks(client, more), { key_count: 2, nft_asset_data: [{ token_count: 2 }] });
});

test("the client's claim brings a slow token from a drop that does not name its gas", async (t) => {
  const [funder, link, dropId] = [await chain.createAccount(), generateKeyPair(), newDropId()];
  const token = { ft_contract_id: slowFt, ft_amount: "5", registration_cost: near("0.00125") };
  const drop = { key_data: [{ public_key: link.publicKey }], asset_data: [{ uses: 1, assets: [token] }] };
  await funder.call(drops, "create_drop", { drop_id: dropId, ...drop }, { deposit: near(1) });
  await Promise.all([slowFt.mint(funder, 5n), slowFt.register(drops)]);
  await slowFt.transferCall(funder, drops, 5n, dropId);
  const account = { newAccountId: chain.freshId(), newPublicKey: generateKeyPair().publicKey };
  t.like(await claimIntoNewAccount(visitor, { ...link, ...account }), { isComplete: true });
  t.is(await slowFt.balanceOf(account.newAccountId), 5n);
});
