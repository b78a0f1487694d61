// Links that move, and links that are NFTs. moves.slow.js has moves on unreliable nodes.
import test from "ava";
import * as linkdrop from "../../src/client/index.ts";
import { NEAR, near, startChainWith } from "../support/index.js";
import { FIRST_RELEASE } from "../support/releases.js";
import { clientFor, keyPairs } from "./clients.js";

const { approveLink, claimLink, generateKeyPair, getLinkToken, moveLink, previewLink, revokeLink, transferLink } =
  linkdrop;
const { chain, drops, ft, funder, guest, market } = await startChainWith("drops", "ft", "funder", "guest", "market");
const [asFunder, asMarket, visitor] = [funder, market, undefined].map((account) => clientFor(drops, account));
test.after.always(() => chain.stop());

async function newLink(drop, spec) {
  const [key, dropId] = [generateKeyPair(), linkdrop.newDropId()];
  await linkdrop.createDrop(asFunder, { dropId, drop: { near: "1 NEAR", ...drop }, links: [{ ...key, ...spec }] });
  return { ...key, dropId, tokenId: `${dropId}:0` };
}

async function moved(link, options) {
  const next = generateKeyPair();
  await moveLink(visitor, { ...link, newPublicKey: next.publicKey, ...options });
  return next;
}

test("after a move only the new key claims, with the same password", async (t) => {
  const link = await newLink({ movesPerLink: 2, times: 2 }, { password: "sesame" });
  const last = await moved(await moved(link));
  t.like(await previewLink(visitor, last), { usesLeft: 2, move: { movesLeft: 0, passwordKey: link.publicKey } });
  const claim = { accountId: guest.id, password: "sesame" };
  await t.throwsAsync(claimLink(visitor, { ...link, ...claim }), { code: "UnknownKey", message: /handed on/ });
  await t.throwsAsync(claimLink(visitor, { ...last, ...claim, password: "other" }), { code: "WrongPassword" });
  t.like(await claimLink(visitor, { ...last, ...claim }), { isComplete: true, usesLeft: 1 });

  const reissued = generateKeyPair();
  await linkdrop.reissueLink(asFunder, { publicKey: last.publicKey, newPublicKey: reissued.publicKey });
  t.like(await claimLink(visitor, { ...reissued, ...claim }), { isComplete: true, usesLeft: 0 });
});

test("a move can be repeated with its own key, and with no other", async (t) => {
  const [link, next, journal] = [await newLink({ movesPerLink: 3 }), generateKeyPair(), new Map()];
  const move = { ...link, newPublicKey: next.publicKey };
  const { hash } = await moveLink(visitor, { ...move, journal });
  t.is(await moveLink(visitor, move), null);
  t.like(await previewLink(visitor, next), { move: { movesLeft: 2 } });
  await t.throwsAsync(moved(link), { code: "UnknownKey" });
  await claimLink(visitor, { ...next, accountId: guest.id });
  t.like(await moveLink(visitor, { ...move, journal }), { hash });
});

test("a move that would be refused is not sent", async (t) => {
  const refused = {
    LinkNotMovable: await newLink({}),
    NoMovesLeft: await moved(await newLink({ movesPerLink: 1 })),
    Unauthorized: await newLink({ asNfts: {} }, { ownerId: guest.id }),
  };
  for (const [code, link] of Object.entries(refused)) {
    const journal = new Map();
    await t.throwsAsync(moved(link, { journal }), { code });
    t.is(journal.size, 0);
  }
  t.false("move" in (await previewLink(visitor, refused.LinkNotMovable)));
});

test("a description's faults are named, and an older contract is refused before it is paid", async (t) => {
  const quote = (client, drop, links = 1) => linkdrop.quoteDrop(client, { drop: { near: "1 NEAR", ...drop }, links });
  for (const movesPerLink of [-1, 1.5, 101, "1"]) {
    await t.throwsAsync(quote(asFunder, { movesPerLink }), { message: /drop.movesPerLink must be .* 0 to 100/ });
  }
  await t.throwsAsync(quote(asFunder, { asNfts: { royalties: { [guest.id]: 0.5 } } }), { message: /royalties/ });
  await t.throwsAsync(quote(asFunder, {}, [{ ...generateKeyPair(), ownerId: guest.id }]), { message: /asNfts/ });
  t.true((await quote(asFunder, { movesPerLink: 1 })).items.allowance > (await quote(asFunder, {})).items.allowance);

  const old = clientFor(await chain.deployLinkdrop("old", { release: FIRST_RELEASE }), funder);
  for (const drop of [{ movesPerLink: 1 }, { asNfts: {} }])
    await t.throwsAsync(quote(old, drop), { code: "ContractTooOld" });
});

test("a link that can only make accounts still collects what did not arrive", async (t) => {
  await ft.mint(funder, 5);
  const link = await newLink({ movesPerLink: 1, only: "new-account", fts: [{ contractId: ft.id, amount: "5 units" }] });
  const accountId = chain.freshId();
  await ft.misbehave("ft_transfer", "panic");
  await linkdrop.claimIntoNewAccount(visitor, {
    ...link,
    newAccountId: accountId,
    newPublicKey: generateKeyPair().publicKey,
  });
  await ft.behave();
  t.like(await linkdrop.collectUndelivered(visitor, { ...link, accountId }), { isComplete: true });
});

test("an owner lists a link, and a market sells it with its royalties", async (t) => {
  const [seller, buyer, bought] = [await chain.createAccount(), await chain.createAccount(), generateKeyPair()];
  const asNfts = { title: "Gala", royalties: { [funder.id]: 500 } };
  const { tokenId } = await newLink({ asNfts }, { ownerId: seller.id });
  const sale = { tokenId, newPublicKey: bought.publicKey, receiverId: buyer.id, price: "10 NEAR" };
  const listing = [clientFor(drops, seller), { tokenId, accountId: market.id }];

  await approveLink(...listing);
  await revokeLink(...listing);
  await t.throwsAsync(transferLink(asMarket, sale), { code: "Unauthorized" });
  await approveLink(...listing);
  const token = await getLinkToken(visitor, { tokenId });
  t.like(token, { owner_id: seller.id, metadata: { title: "Gala" }, approved_account_ids: { [market.id]: 1 } });
  await t.throwsAsync(transferLink(asMarket, { ...sale, approvalId: 0 }), { code: "WrongApprovalId" });
  const { value } = await transferLink(asMarket, { ...sale, approvalId: 1 });
  t.deepEqual(value.payout, { [funder.id]: `${near(0.5)}`, [seller.id]: `${near(9.5)}` });
  t.is(await transferLink(asMarket, { ...sale, approvalId: 1 }), null);

  const owned = [];
  for await (const { token_id } of linkdrop.listLinkTokens(visitor, { ownerId: buyer.id })) owned.push(token_id);
  t.deepEqual(owned, [tokenId]);
  const before = await buyer.balance();
  await claimLink(visitor, { ...bought, accountId: buyer.id });
  t.is((await buyer.balance()) - before, NEAR);
  t.is(await getLinkToken(visitor, { tokenId }), null);
});

test("links that are added later can have owners, and a slow token's reserve counts the moves", async (t) => {
  const { dropId } = await newLink({ asNfts: {} });
  await linkdrop.addLinks(asFunder, { dropId, links: [{ ...generateKeyPair(), ownerId: guest.id }] });
  t.like(await getLinkToken(visitor, { tokenId: `${dropId}:1` }), { owner_id: guest.id });

  const drop = { fts: [{ contractId: ft.id, amount: "1 units" }], claimGas: "lean" };
  const reserve = async (movesPerLink) =>
    (await linkdrop.quoteDrop(asFunder, { drop: { ...drop, movesPerLink }, links: 1 })).slowTokenReserve;
  t.true((await reserve(3)) > 3n * (await reserve(0)));
});

test("a lean link's own key approves, revokes, and gives the link an owner", async (t) => {
  const [link, [next]] = [await newLink({ asNfts: {}, claimGas: "lean" }), keyPairs(1)];
  const { tokenId, secretKey } = link;
  const approved = async () => Object.keys((await getLinkToken(visitor, { tokenId })).approved_account_ids);
  await approveLink(visitor, { secretKey, accountId: market.id });
  t.deepEqual(await approved(), [market.id]);
  await revokeLink(visitor, { secretKey, accountId: market.id });
  t.deepEqual(await approved(), []);
  await moved(link, { receiverId: guest.id });
  t.like(await getLinkToken(visitor, { tokenId }), { owner_id: guest.id });
  await transferLink(clientFor(drops, guest), { tokenId, newPublicKey: next.publicKey });
  t.like(await previewLink(visitor, next), { move: { ownerId: null } });
});

test("an approval's message reaches the market, from an owner and from a lean link's key", async (t) => {
  const listener = await chain.deployRogue();
  const { tokenId, secretKey } = await newLink({ asNfts: {}, claimGas: "lean" }, { ownerId: guest.id });
  await approveLink(clientFor(drops, guest), { tokenId, accountId: listener.id, msg: "owner" });
  await approveLink(visitor, { secretKey, accountId: listener.id, msg: "key" });
  t.like(
    (await listener.calls()).map(({ args }) => JSON.parse(args)),
    [
      { token_id: tokenId, approval_id: 0, msg: "owner" },
      { token_id: tokenId, approval_id: 1, msg: "key" },
    ],
  );
});

test("a refund names every link, however much of the log their owners' names take", async (t) => {
  const dropId = linkdrop.newDropId();
  const links = keyPairs(75).map((key, index) => ({ ...key, ownerId: `${index}`.padStart(64, "a") }));
  await linkdrop.createDrop(asFunder, { dropId, drop: { near: "0.1 NEAR", asNfts: {} }, links });
  t.is((await linkdrop.refundDrop(asFunder, { dropId })).publicKeys.length, 75);
});
