// The claimer's half of the promise: each asset of a spent use is delivered, or stays listed for the same account.
import assert from "node:assert/strict";
import { FT_PER_USE } from "./drops.js";

const isCall = ({ kind }) => kind === "call";

/** What a use owes beyond its NEAR, by the drop's terms alone. A link's extra tokens come with the first FT. */
export function assetsOwed({ assets }, { extraFt }) {
  const amountAt = (index) => FT_PER_USE + (index === assets.indexOf("ft") ? extraFt : 0n);
  return assets.map((kind, index) => (kind === "ft" ? { kind, amount: amountAt(index) } : { kind }));
}

function assetIn(entry) {
  if (entry.ft_amount) return { kind: "ft", amount: BigInt(entry.ft_amount) };
  return { kind: entry.token_id ? "nft" : "call" };
}

/**
 * Takes the event of a claim or a collection that had to send `owed`, and leaves in `link.rights` what is still owed.
 * Only a call may be given up, and each of its earlier tries takes one from `link.failures`.
 */
export function settleRights(link, account, owed, { use, assets, outcomes, collectable }) {
  const start = assets[0]?.yoctonear ? 1 : 0;
  assert.deepEqual(assets.slice(start).map(assetIn), owed, `the assets of use ${use}`);
  const { maxTries } = link.drop.uses[use - 1];
  const results = outcomes.slice(start);
  const missing = owed.filter((_, index) => results[index] !== "delivered");
  link.rights.delete(use);
  if (!link.drop.keepsRights) return assert.ok(!collectable, "a drop from the first release kept something");

  const wasNotCalled = owed.some((asset, index) => isCall(asset) && results[index] === "returned");
  assert.ok(!wasNotCalled, `a call of use ${use} was not made`);
  const kept = maxTries > 1 && collectable ? missing : missing.filter((asset) => !isCall(asset));
  assert.equal(collectable === true, kept.length > 0, `whether use ${use} is collectable`);
  if (kept.length < missing.length) link.failures -= maxTries - 1;
  if (kept.length === 0) return;
  link.failures++;
  link.rights.set(use, { use, account, assets: kept, maxTries });
}

/** No event says that a call's last try failed beside a token that is still kept. This takes note of it. */
export function giveUpCalls(link, right) {
  if (!right.assets.some(isCall)) return;
  right.assets = right.assets.filter((asset) => !isCall(asset));
  link.failures -= right.maxTries - 1;
}

/** Compares the link's rights with the entries of `get_undelivered`, and notes where each one is listed. */
export function checkRights(link, entries) {
  for (const entry of entries) {
    const right = link.rights.get(entry.use);
    assert.ok(right, `use ${entry.use} of ${link.key.publicKey} is listed, and nothing is owed for it`);
    if (entry.fc_list.length === 0) giveUpCalls(link, right);
    const ofKind = (kind) => right.assets.filter((asset) => asset.kind === kind);
    assert.deepEqual(
      [
        entry.account_id,
        entry.ft_list.map(({ amount }) => BigInt(amount)),
        entry.nft_list.length,
        entry.fc_list.flatMap(({ methods }) => methods).length,
      ],
      [right.account, ofKind("ft").map(({ amount }) => amount), ofKind("nft").length, ofKind("call").length],
    );
    right.entry = entry;
  }
  assert.deepEqual(entries.map(({ use }) => use).sort(), [...link.rights.keys()].sort(), "the uses that are kept");
  assert.ok(link.failures >= 0, `a call of ${link.key.publicKey} was given up with tries left`);
}

/** How much more of each token the drop's claimers are owed than it has in stock. */
export function shortfallOf(drop) {
  const lacking = { ft: -drop.ft, nft: -BigInt(drop.nfts.size) };
  for (const { rights } of drop.links) {
    for (const { kind, amount = 1n } of [...rights.values()].flatMap(({ assets }) => assets)) {
      if (kind !== "call") lacking[kind] += amount;
    }
  }
  return { ft: lacking.ft > 0n ? lacking.ft : 0n, nft: lacking.nft > 0n ? lacking.nft : 0n };
}

/** Only the funder may take what is kept for a claimer. */
export function checkStockIsKept(drop) {
  const shortfall = shortfallOf(drop);
  const isExplained = shortfall.ft <= drop.takenBack.ft && shortfall.nft <= drop.takenBack.nft;
  assert.ok(isExplained, `drop ${drop.id} gave away what it kept for a claimer`);
  drop.takenBack = shortfall;
}
