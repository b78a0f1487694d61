// Links that move: what holders, owners and markets do, and who may have done what the events report.
import assert from "node:assert/strict";
import { near, TGAS } from "../../../../support/index.js";
import { everyPage } from "../support/books.js";
import { call, newLinkKey } from "../support/sender.js";

const KEYS_GAS = 15n * TGAS;
/** The most that a move or an approval burns of a link's allowance, with the ban of its key. */
const MOST_PER_MOVE = near("0.005");
/** A move's allowance can be this much above the one that it replaces, if the gas price has risen. */
const MOST_ALLOWANCE_GAINED = near("0.05");

const pick = (items, number) => items[number % items.length];
const movableLinks = (model) => model.links().filter(({ drop }) => drop.moves > 0 || drop.hasNfts);
const nfts = (model) => model.links().filter(({ drop }) => drop.hasNfts);
const accountOf = ({ payers }, id) => payers.find((payer) => payer.id === id);

function byKey({ drops }, link, method, args) {
  return { ...call(drops, drops, method, args, { key: link.key, gas: KEYS_GAS }), link };
}

function byAccount({ drops }, link, signer, method, args, deposit) {
  return { ...call(signer, drops, method, { token_id: link.tokenId, ...args }, { deposit }), link };
}

/** Now and then the operator's own key, which fails in the callback, or one that was a link's. */
function nextKey({ drops }, model, number) {
  return [drops.key, model.knownKeys.at(-1 - (number % 5))][number % 14] ?? newLinkKey();
}

export const MOVE_OPERATIONS = {
  move(world, model, [which, whom, how]) {
    const link = pick(movableLinks(model), which);
    if (!link) return [];
    const receiver_id = link.drop.hasNfts && whom % 3 > 0 ? pick(world.payers, whom >> 2) : null;
    return [byKey(world, link, "nft_transfer", { memo: nextKey(world, model, how), receiver_id })];
  },
  trade(world, model, [which, who, how]) {
    const link = pick(nfts(model), which);
    if (!link) return [];
    const entitled = accountOf(world, pick([link.owner, ...link.approvals.keys()], who));
    const signer = (who % 7 > 0 && entitled) || pick(world.payers, who >> 3);
    const args = {
      memo: nextKey(world, model, how),
      receiver_id: pick([null, ...world.payers], how >> 4),
      approval_id: how % 3 > 0 ? link.approvals.get(signer.id) : null,
      balance: 1000n,
      msg: "",
    };
    const method = pick(["nft_transfer", "nft_transfer_payout", "nft_transfer_call"], how >> 7);
    return [byAccount(world, link, signer, method, args, how % 11 === 0 ? 1n : near(100))];
  },
  approve(world, model, [which, whom, how]) {
    const link = pick(nfts(model), which);
    if (!link) return [];
    const method = how % 5 === 0 ? "nft_revoke" : "nft_approve";
    const args = whom % 4 === 0 ? { account_id: world.rogue, msg: "m" } : { account_id: pick(world.payers, whom >> 2) };
    const owner = how % 3 > 0 && accountOf(world, link.owner);
    return [
      owner
        ? byAccount(world, link, owner, method, args, pick([1n, near(1)], how >> 2))
        : byKey(world, link, method, args),
    ];
  },
};

/** Whether the caller of a move had the right to it. `approvedNow` are the accounts that this step may have approved. */
function checkRight(link, { data, call: { signer, method, args } }, world, approvedNow, claimedKeys) {
  if (method === "reissue_key") {
    assert.ok(signer === link.drop.funder || !link.wasPassedOn, "a buyer took back a link that they had passed on");
    return "reissued";
  }
  link.wasPassedOn = true;
  if (signer === world.drops) {
    assert.equal(link.owner, world.drops.id, "a key moved a link that has an owner");
    assert.ok(link.movesLeft-- > 0, "a key moved a link more often than was paid for");
    return "moved by its key";
  }
  if (signer.id === link.owner) return "moved by its owner";
  assert.equal(data.authorized_id, signer.id);
  const wasClaimed = claimedKeys.has(data.old_public_key);
  // A market names only an approval that it knew when the step began.
  const hasNewApproval = approvedNow.has(signer.id) && (args.approval_id ?? null) === null;
  assert.ok(hasNewApproval || (link.approvals.has(signer.id) && !wasClaimed), "a link was sold against its listing");
  return "moved by a market";
}

/** Applies a step's `key_transfer` events, each after the one that gave its link the old key. */
export function applyMoves(model, world, results, events) {
  const ran = results.filter(([{ link }, outcome]) => link && !outcome.rejected).map(([sent]) => sent);
  for (const { link } of ran) model.addSmallCost(link.payer, MOST_PER_MOVE);
  const approvedNow = (link) =>
    new Set(
      ran.filter((sent) => sent.link === link && sent.method === "nft_approve").map(({ args }) => args.account_id.id),
    );
  const claims = events.filter(({ data }) => data?.outcomes).map(({ data }) => data);

  const pending = events.filter(({ event }) => event === "key_transfer");
  for (const link of movableLinks(model)) {
    link.mayBeApproved = approvedNow(link);
    const ownClaims = claims.filter(({ drop_id, key_id }) => `${drop_id}:${key_id}` === link.tokenId);
    const claimedKeys = new Set(ownClaims.map(({ public_key }) => public_key));
    const next = () =>
      pending.findIndex(({ data }) => data.token_id === link.tokenId && data.old_public_key === link.key.publicKey);
    for (let index; (index = next()) >= 0;) {
      const [event] = pending.splice(index, 1);
      const { data, call: sent, outcome } = event;
      assert.equal(data.old_owner_id, link.owner);
      const what = checkRight(link, event, world, link.mayBeApproved, claimedKeys);
      model.note(what);
      model.giveKey(link, sent.args.memo ?? sent.args.new_public_key);
      // The payers have no contract, so one keeps a link from `nft_transfer_call` only by moving it on in time.
      if (outcome.value !== false) link.owner = `${sent.args.receiver_id ?? world.drops}`;
      link.approvals = new Map();
      if (!/owner|market/.test(what)) continue;
      model.addSpent(sent.signer, BigInt(outcome.event("key_replaced").allowance));
      model.addSmallCost(sent.signer, MOST_PER_MOVE);
      model.addSpent(link.payer, -MOST_ALLOWANCE_GAINED);
      model.addSmallCost(link.payer, MOST_ALLOWANCE_GAINED);
    }
    if (claimedKeys.size > 0) link.approvals = new Map();
  }
  assert.deepEqual(
    pending.map(({ data }) => data),
    [],
    "moves of links that were not there",
  );
}

/** Compares the moves that are left, the owners, their lists and the approvals with the chain. */
export async function checkMoves(model, world, books) {
  const shown = new Map(books.links.map((link) => [link.token_id, link]));
  for (const { tokenId, movesLeft } of movableLinks(model)) assert.equal(shown.get(tokenId).moves_left, movesLeft);
  if (world.isFirstRelease) return;

  const { drops, payers } = world;
  const lists = [...payers, drops].map((account_id) => everyPage(drops, "nft_tokens_for_owner", { account_id }));
  const [all, ...owned] = await Promise.all([everyPage(drops, "nft_tokens"), ...lists]);
  const owners = (tokens) => tokens.map(({ token_id, owner_id }) => `${token_id} ${owner_id}`).sort();
  const expected = nfts(model).map(({ tokenId, owner }) => `${tokenId} ${owner}`);
  assert.deepEqual([owners(all), owners(owned.flat())], [expected.sort(), expected]);
  for (const link of nfts(model)) {
    const approvals = Object.entries(all.find(({ token_id }) => token_id === link.tokenId).approved_account_ids);
    const isExplained = ([id, number]) => link.approvals.get(id) === number || link.mayBeApproved?.has(id);
    assert.ok(approvals.every(isExplained), `${link.tokenId} kept an approval that should have ended`);
    link.approvals = new Map(approvals);
  }
}
