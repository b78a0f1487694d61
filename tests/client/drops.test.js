import test from "ava";
import {
  addLinks,
  addToBalance,
  callContract,
  claimIntoNewAccount,
  claimLink,
  createDrop,
  deployContract,
  findClaims,
  formatNear,
  generateKeyPair,
  getBalance,
  getDrop,
  getDropStatus,
  listDrops,
  newDropId,
  previewLink,
  quoteDrop,
  quoteLinks,
  readEvents,
  refundDrop,
  reissueLink,
  topUpLink,
  updateSale,
  withdrawBalance,
} from "../../src/client/index.ts";
import { NEAR, near, readWasm, startChainWith } from "../support/index.js";
import { clientFor, keyPairs, retryAtBlockPace } from "./clients.js";
import { sharedLink } from "./crowd.js";

const { chain, drops, ft, nft, recorder } = await startChainWith("drops", "ft", "nft", "recorder");
const visitor = clientFor(drops);
test.after.always(() => chain.stop());

const ONE_NEAR = { near: "1 NEAR" };
const TEN_TOKENS = { fts: [{ contractId: ft.id, amount: "10 TEST" }] };

async function newFunder({ tokens, nfts = [], balance } = {}) {
  const account = await chain.createAccount(undefined, { balance });
  if (tokens) await ft.mint(account, BigInt(tokens) * 10n ** 6n);
  for (const id of nfts) await nft.mint(account, id, { title: `Title of ${id}`, media: "https://example.com/a.png" });
  return { account, client: clientFor(drops, account), dropId: newDropId() };
}

async function fund(drop, links = keyPairs(1), holdings = {}) {
  const funder = await newFunder(holdings);
  const nftTokenIds = { [nft.id]: holdings.nfts };
  await createDrop(funder.client, { dropId: funder.dropId, drop, links, nftTokenIds });
  return { ...funder, links, link: links[0] };
}

const statesOf = async (parameters) => (await getDropStatus(visitor, parameters)).links.map(({ state }) => state);

test.serial("a drop costs what its quote says, and a refund returns what the quote calls refundable", async (t) => {
  const { account, client, dropId } = await newFunder({ tokens: 2000 });
  const links = keyPairs(103).map((key, row) => (row % 2 ? key : { ...key, extraNear: "2 NEAR", password: "pw" }));
  const parameters = { dropId, drop: { ...ONE_NEAR, ...TEN_TOKENS }, links };
  const quote = await quoteDrop(client, parameters);
  t.is(quote.items.near, (103n + 52n * 2n) * NEAR);
  t.is(
    quote.total,
    Object.values(quote.items).reduce((sum, item) => sum + item),
  );

  const metered = meterGas(client);
  const before = await account.balance();
  await createDrop(metered.client, parameters);
  const yoctoForTokenTransfer = 1n;
  t.is(before - (await account.balance()) - metered.burnt, quote.total + yoctoForTokenTransfer);
  t.is(await ft.balanceOf(account), 970n * 10n ** 6n);

  const refund = await refundDrop(client, { dropId });
  t.is(refund.near, quote.refundable);
  t.deepEqual(refund.publicKeys.toSorted(), links.map(({ publicKey }) => publicKey).toSorted());
  t.deepEqual(refund.fts, [{ contractId: ft.id, amount: 1030n * 10n ** 6n }]);
  t.is(await getDrop(client, { dropId }), null);
});

/** Adds up what a client's transactions burn. */
function meterGas(client) {
  const meter = { burnt: 0n };
  meter.client = {
    ...client,
    async fetch(url, request) {
      const response = await fetch(url, request);
      const { result } = await response.clone().json();
      const outcomes = result?.transaction_outcome ? [result.transaction_outcome, ...result.receipts_outcome] : [];
      for (const { outcome } of outcomes) meter.burnt += BigInt(outcome.tokens_burnt);
      return response;
    },
  };
  return meter;
}

test("a link of every kind of asset previews, claims both ways and refunds", async (t) => {
  const call = { receiverId: recorder.id, method: "record", args: { big: 2n ** 70n }, inject: { accountId: "who" } };
  const drop = { ...ONE_NEAR, ...TEN_TOKENS, nfts: [{ contractId: nft.id }], calls: [call] };
  const nfts = ["a", "b", "c", "d", "e"];
  const { account, client, dropId, links } = await fund(drop, keyPairs(5), { tokens: 50, nfts });

  const preview = await previewLink(visitor, links[0]);
  t.like(preview, { dropId, near: NEAR, usesLeft: 1, refusal: null, isOurs: true, rootAccountId: chain.root.id });
  t.like(preview.fts, [{ amount: 10n ** 7n, metadata: { symbol: "TEST", decimals: 6 } }]);
  t.like(preview.nfts, [{ tokenId: "e", metadata: { title: "Title of e", mediaUrl: "https://example.com/a.png" } }]);
  t.like(preview.calls, [{ receiverId: recorder.id, method: "record", args: `{"big":"${2n ** 70n}"}` }]);

  const alice = await chain.createAccount();
  const first = await claimLink(visitor, { ...links[0], accountId: alice.id });
  t.is(first.outcome.gasBurnt * 100_000_000n, first.outcome.nearBurnt);
  t.like(first, { accountId: alice.id, isComplete: true, usesLeft: 0 });
  t.deepEqual(
    first.assets.map(({ kind, outcome }) => `${kind} ${outcome}`),
    ["near delivered", "ft delivered", "nft delivered", "call delivered"],
  );
  t.deepEqual(
    readEvents(visitor, first.outcome).map(({ event }) => event),
    ["claim"],
  );
  t.is(await nft.ownerOf("e"), alice.id);
  await t.throwsAsync(previewLink(visitor, links[0]), { code: "UnknownKey" });

  const [bob, bobKey] = [chain.account(chain.freshId()), generateKeyPair()];
  await claimIntoNewAccount(visitor, { ...links[1], newAccountId: bob.id, newPublicKey: bobKey.publicKey });
  t.is(await bob.accessKey(bobKey), "FullAccess");
  t.is(await ft.balanceOf(bob), 10n ** 7n);

  t.like(await findClaims(visitor, { dropId }), [
    { publicKey: links[0].publicKey, accountId: alice.id, isNewAccount: false, hash: first.outcome.hash },
    { publicKey: links[1].publicKey, accountId: bob.id, isNewAccount: true },
  ]);
  const refund = await refundDrop(client, { dropId });
  t.deepEqual(refund.nfts[0].tokenIds.toSorted(), ["a", "b", "c"]);
  t.deepEqual(refund.finalCounts, { links: 5, claims: 2 });
  t.is(await ft.balanceOf(account), 3n * 10n ** 7n);
});

test("a funder who lacks anything is told all of it, and spends nothing", async (t) => {
  const { account, client, dropId } = await newFunder({ tokens: 5, nfts: ["only"], balance: near(2) });
  const drop = { ...ONE_NEAR, ...TEN_TOKENS, nfts: [{ contractId: nft.id }] };
  const { shortfalls } = await quoteDrop(client, { drop, links: 2 });
  t.deepEqual(
    shortfalls.map(({ code }) => code),
    ["NotEnoughBalance", "NotEnoughTokens", "NotEnoughNfts"],
  );
  t.regex(shortfalls[1].message, /has 5 TEST and needs 20 TEST/);
  await t.throwsAsync(createDrop(client, { dropId, drop: TEN_TOKENS, links: keyPairs(1) }), {
    code: "NotEnoughTokens",
  });
  t.is(await account.balance(), near(2));
});

test("a wrong description is refused by the name of its field", async (t) => {
  const { account, client, dropId } = await newFunder();
  const before = await account.balance();
  const key = generateKeyPair();
  const refused = (drop, links, message) => t.throwsAsync(createDrop(client, { dropId, drop, links }), { message });
  await refused({ near: 1 }, [key], /^drop\.near: .*has no unit/);
  await refused({ ...ONE_NEAR, expires: "2099-01-01T00:00:00Z" }, [key], /^drop\.expires is not known.*expiresAt/);
  await refused({ ...ONE_NEAR, expiresAt: "2099-02-30T00:00:00Z" }, [key], /^drop\.expiresAt must be a time/);
  await refused({ ...ONE_NEAR, expiresAt: new Date(0) }, [key], /^expiresAt must be a time in the future/);
  await refused({ ...ONE_NEAR, uses: [ONE_NEAR] }, [key], /^drop\.near is not known/);
  await refused(
    { uses: [{ fts: [{ contractId: ft.id, amount: "1 USDC" }] }] },
    [key],
    /^drop\.uses\[0]\.fts\[0]\.amount/,
  );
  await refused({ fts: [{ contractId: account.id, amount: "1 units" }] }, [key], /No contract is deployed/);
  await refused({ nfts: [{ contractId: nft.id }] }, [key], /nftTokenIds names 0/);
  await refused(ONE_NEAR, [key, { publicKey: key.secretKey }], /^links\[1]\.publicKey: The public key has 64 bytes/);
  await refused(ONE_NEAR, [key, key], /listed twice/);
  await refused(ONE_NEAR, [{ ...key, password: "pw", passwordUses: [2] }], /^links\[0]\.passwordUses/);
  t.is(await account.balance(), before);
});

test("a claim that would be refused is not sent, and has the contract's code", async (t) => {
  const [alice, bob] = await Promise.all([chain.createAccount(), chain.createAccount()]);
  const [guarded, bound, open] = keyPairs(3);
  await fund(ONE_NEAR, [{ ...guarded, password: "pw" }, { ...bound, recipientId: alice.id }, open]);
  const early = await fund({ ...ONE_NEAR, opensAt: "2099-01-01T00:00:00Z" });
  const { allowance } = await previewLink(visitor, guarded);

  const refused = (parameters, expected) =>
    t.throwsAsync(claimLink(visitor, { accountId: bob.id, ...parameters }), expected);
  await refused(guarded, { code: "PasswordRequired" });
  await refused({ ...guarded, password: "other" }, { code: "WrongPassword" });
  await refused({ ...guarded, password: "pw", accountId: "nobody.test.near" }, { code: "AccountNotFound" });
  await refused(bound, { code: "WrongRecipient" });
  await refused(early.link, { code: "DropNotStarted", message: /2099-01-01T00:00:00/ });
  const taken = { ...open, newAccountId: alice.id, newPublicKey: open.publicKey };
  await t.throwsAsync(claimIntoNewAccount(visitor, taken), { code: "AccountExists" });
  t.like(await previewLink(visitor, guarded), { allowance, needsPassword: true });

  await refused({ ...open, gas: "5 TGas" }, { code: "GasTooLow" });
  t.like(await claimLink(visitor, { ...guarded, password: "pw", accountId: bob.id }), { isComplete: true });
});

test("two programs that claim one use at once spend it once, and leave the next", async (t) => {
  const { link } = await fund({ uses: [{}, ONE_NEAR] });
  const scan = () => claimLink(clientFor(drops, undefined, { retry: {} }), { ...link, use: 1, accountId: drops.id });
  const results = await Promise.allSettled([scan(), scan(), scan()]);
  t.deepEqual(results.map(({ reason }) => reason?.code ?? "admitted").sort(), ["WrongUse", "WrongUse", "admitted"]);
  t.like(await previewLink(visitor, link), { use: 2, near: NEAR });
});

test("twenty programs that claim one shared link at once are all served, once each", async (t) => {
  const link = await sharedLink({ drops, funder: await chain.createAccount() }, { ...ONE_NEAR, times: 100 });
  const results = await link.rush(Array(20).fill(chain.root), { retry: retryAtBlockPace });
  t.deepEqual(results, Array(20).fill("served"));
  t.like(await previewLink(visitor, link), { usesLeft: 80 });
});

test("a claim that is overtaken takes a later use only if that gives the same", async (t) => {
  const uses = [ONE_NEAR, ONE_NEAR, { near: "2 NEAR" }];
  const link = await sharedLink({ drops, funder: await chain.createAccount() }, { uses });
  const results = await link.rush(Array(4).fill(chain.root), { retry: retryAtBlockPace });
  t.deepEqual(results.sort(), ["WrongUse", "WrongUse", "served", "served"]);
  t.like(await previewLink(visitor, link), { use: 3 });
});

test("a token that fails leaves a claim incomplete, and holds up only its own part of a refund", async (t) => {
  const token = await chain.deployFt("pausable");
  const { account, client, dropId } = await newFunder();
  const links = keyPairs(2);
  await token.mint(account, 2n);
  await createDrop(client, {
    dropId,
    drop: { ...ONE_NEAR, fts: [{ contractId: token.id, amount: "1 units" }] },
    links,
  });
  await token.pause();

  const result = await claimLink(visitor, { ...links[0], accountId: chain.root.id });
  t.like(result, { isComplete: false, assets: [{ outcome: "delivered" }, { kind: "ft", outcome: "returned" }] });
  const { facts } = await t.throwsAsync(refundDrop(client, { dropId }), { code: "WithdrawalFailed" });
  t.true(facts.refund.near > NEAR);
  await token.behave();
  await refundDrop(client, { dropId });
  t.is(await token.balanceOf(account), 2n);
});

test("a reissued link keeps its uses and its password, and the old one is dead", async (t) => {
  const [old, fresh] = keyPairs(2);
  const { client } = await fund({ ...ONE_NEAR, times: 2 }, [{ ...old, password: "pw" }]);
  const claim = (link) => claimLink(visitor, { ...link, password: "pw", accountId: chain.root.id });
  const withoutPassword = reissueLink(client, { publicKey: old.publicKey, newPublicKey: fresh.publicKey });
  await t.throwsAsync(withoutPassword, { code: "PasswordRequired" });
  await claim(old);
  await reissueLink(client, { publicKey: old.publicKey, newPublicKey: fresh.publicKey, password: "pw" });
  await t.throwsAsync(claim(old), { code: "UnknownKey" });
  t.like(await claim(fresh), { isComplete: true, usesLeft: 0 });
});

test("a top-up lets a lean link pay for more gas", async (t) => {
  const { client, link } = await fund({ ...ONE_NEAR, claimGas: "lean" });
  const claim = () => claimLink(visitor, { ...link, accountId: chain.root.id, gas: "200 TGas" });
  await t.throwsAsync(claim(), { code: "NotEnoughAllowance" });
  await topUpLink(client, { publicKey: link.publicKey, amount: "0.3 NEAR" });
  t.like(await claim(), { isComplete: true });
});

test("added links bring their tokens with them", async (t) => {
  const { client, dropId } = await fund(TEN_TOKENS, keyPairs(1), { tokens: 30 });
  const links = keyPairs(2);
  t.like(await addLinks(client, { dropId, links }), { key_count: 3, ft_asset_data: [{ balance_avail: "30000000" }] });
  await t.throwsAsync(addLinks(client, { dropId, links }), { code: "KeyInUse" });
  const ids = [];
  for await (const { drop_id } of listDrops(client)) ids.push(drop_id);
  t.deepEqual(ids, [dropId]);
});

test("a sale sells links at its price to those on its list", async (t) => {
  const [seller, buyer] = await Promise.all([newFunder({ tokens: 10 }), newFunder()]);
  const { dropId } = seller;
  const drop = { ...TEN_TOKENS, sale: { price: "2 NEAR", maxLinks: 1, allowlist: [chain.root.id] } };
  await createDrop(seller.client, { dropId, drop, links: [], stockForLinks: 1 });
  const [link, extra] = keyPairs(2);
  await t.throwsAsync(addLinks(buyer.client, { dropId, links: [link] }), { code: "NotOnAllowlist" });

  await updateSale(seller.client, { dropId, price: "3 NEAR", addToAllowlist: [buyer.account.id] });
  t.like(await quoteLinks(buyer.client, { dropId, links: 1 }), { items: { salePrice: 3n * NEAR }, shortfalls: [] });
  await addLinks(buyer.client, { dropId, links: [link] });
  await t.throwsAsync(addLinks(buyer.client, { dropId, links: [extra] }), { code: "SoldOut" });
  await claimLink(visitor, { ...link, accountId: buyer.account.id });
  t.is(await ft.balanceOf(buyer.account), 10n ** 7n);
  t.true((await withdrawBalance(seller.client)) > near(2.9));
});

test("links whose call arguments are too long for one view are read in smaller pages", async (t) => {
  const call = { receiverId: recorder.id, method: "record", args: { text: "x".repeat(150_000) } };
  const { dropId, links } = await fund({ calls: [call] }, keyPairs(30));
  const { counts } = await getDropStatus(visitor, { dropId, publicKeys: links.map(({ publicKey }) => publicKey) });
  t.is(counts.unclaimed, 30);
});

test("a balance can be filled and withdrawn in parts", async (t) => {
  const { client } = await newFunder();
  await addToBalance(client, { amount: "3 NEAR" });
  t.is(await withdrawBalance(client, { amount: "1 NEAR" }), NEAR);
  t.is(formatNear((await getBalance(client)).available), "2 NEAR");
  await t.throwsAsync(callContract(client, "freeze_contract", {}), { code: "Unauthorized" });
});

test("deploying initialises, upgrades with live links, and never overwrites another contract", async (t) => {
  const account = await chain.createAccount();
  const client = clientFor(account, account);
  const parameters = { code: readWasm("linkdrop"), rootAccountId: chain.root.id };
  t.like(await deployContract(client, parameters), { change: "deployed" });
  t.like(await deployContract(client, parameters), { change: "unchanged" });

  const [link] = keyPairs(1);
  await createDrop(clientFor(account, chain.root), { dropId: newDropId(), drop: ONE_NEAR, links: [link] });
  const emptySection = Buffer.from([0, 2, 1, 120]);
  const code = Buffer.concat([parameters.code, emptySection]);
  t.like(await deployContract(client, { ...parameters, code }), { change: "upgraded" });
  t.like(await claimLink(client, { ...link, accountId: chain.root.id }), { isComplete: true });

  await t.throwsAsync(deployContract(clientFor(recorder, recorder), parameters), { code: "NotOurContract" });
});

test.serial("status tells each link's state, and says so when the chain cannot", async (t) => {
  const expiresAt = new Date(Number((await chain.now()) / 10n ** 6n) + 600_000);
  const { client, dropId, links } = await fund({ ...ONE_NEAR, times: 2, expiresAt }, keyPairs(4));
  const publicKeys = links.map(({ publicKey }) => publicKey);
  for (const link of [links[0], links[0], links[1]]) await claimLink(visitor, { ...link, accountId: chain.root.id });
  t.deepEqual(await statesOf({ dropId, publicKeys }), ["claimed", "partly-claimed", "unclaimed", "unclaimed"]);

  const { publicKeys: refundedKeys } = await refundDrop(client, { dropId, publicKeys: [publicKeys[2]] });
  await chain.skipTo(BigInt(expiresAt.getTime() + 1) * 10n ** 6n);
  t.deepEqual(await statesOf({ dropId, publicKeys, refundedKeys }), ["claimed", "expired", "refunded", "expired"]);
  t.deepEqual(await statesOf({ dropId, publicKeys }), ["gone", "expired", "gone", "expired"]);
  t.deepEqual(await statesOf({ dropId }), ["expired", "expired"]);

  // The chain has skipped hundreds of heights since these claims.
  const claims = await findClaims(visitor, { dropId });
  t.deepEqual(
    claims.map(({ publicKey, use }) => [publicKeys.indexOf(publicKey), use]),
    [
      [0, 1],
      [0, 2],
      [1, 1],
    ],
  );
  t.deepEqual(await findClaims(visitor, { dropId, afterHeight: claims[1].height }), [claims[2]]);
});
