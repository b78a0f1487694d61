// Who should have what. The contract's events say which uses were spent; the drops' terms say what that was worth.
import assert from "node:assert/strict";
import { near } from "../../../../support/index.js";
import { REGISTRATION } from "../support/assets.js";
import { FT_PER_USE } from "./drops.js";
import { applyMoves } from "./moves.js";
import { assetsOwed, giveUpCalls, settleRights } from "./rights.js";

export const NOBODY = "nobody.test.near";

/** The most that a payer can lose in gas, registration and deposits on one claim, and in fees on a call and a key. */
const MOST_PER_CLAIM = near("0.05");
const MOST_FEES = near("0.002");
const MOST_KEY_FEE = near("0.001");

const countDelivered = ({ outcomes }) => outcomes.filter((outcome) => outcome === "delivered").length;

/** Each collection of a use sends no more than the one before it, and only the last leaves nothing. */
const inOrderOfCollection = ({ data: a }, { data: b }) =>
  b.assets.length - a.assets.length || countDelivered(a) - countDelivered(b) || !a.collectable - !b.collectable;

const add = (amounts, id, amount) => amounts.set(id, (amounts.get(id) ?? 0n) + amount);

export class Model {
  #names = 0;
  drops = new Map();
  /** Every key that has been a link's. */
  knownKeys = [];
  /** By account: what a payer has given away, and the most that small costs may have added to it. */
  spent = new Map();
  smallCosts = new Map();
  /** By account: what claims have brought. */
  nearClaimed = new Map();
  ftClaimed = new Map();
  /** Tokens that the contract still holds, although no drop does. */
  writtenOff = { ft: 0n, nfts: [] };
  /** What the last step changed, and the chain has yet to confirm. */
  newClaimers = new Set();
  newOwners = new Map();
  /** How often each kind of thing has happened. */
  seen = new Map();

  newDropId = () => `${1_000_000_000 + ++this.#names}`;
  newTokenId = () => `token-${++this.#names}`;
  dropsWhere = (matches) => [...this.drops.values()].filter(matches);
  links = () => [...this.drops.values()].flatMap((drop) => [...drop.links]);
  rights = () => this.links().flatMap((link) => [...link.rights.values()].map((right) => ({ link, ...right })));

  note(what) {
    this.seen.set(what, (this.seen.get(what) ?? 0) + 1);
  }

  addDrop(terms, funder) {
    const drop = { ...terms, funder, links: new Set(), ft: 0n, nfts: new Set(), takenBack: { ft: 0n, nft: 0n } };
    this.drops.set(drop.id, drop);
    return drop;
  }

  addLinks(drop, payer, keys, { extraNear, extraFt, owner }) {
    const price = payer === drop.funder ? 0n : drop.price;
    assert.notEqual(price, null, "a stranger added links to a drop with no sale");
    assert.ok(extraFt === 0n || payer === drop.funder, "a buyer chose how much of the stock to take");
    for (const key of keys) {
      drop.links.add({
        drop,
        payer,
        price,
        key,
        publicKeys: [key.publicKey],
        extraNear,
        extraFt,
        usesMade: 0,
        usesPaid: new Set(),
        rights: new Map(),
        failures: 0,
        owner,
        movesLeft: drop.moves,
        approvals: new Map(),
      });
      this.#move(payer, drop.funder, price);
    }
    this.knownKeys.push(...keys);
    if (keys.length >= 16) this.note("large batch");
    add(this.smallCosts, payer.id, MOST_FEES + MOST_KEY_FEE * BigInt(keys.length));
  }

  reissue({ drop_id, old_public_key }, key) {
    const link = this.#linkOf(drop_id, old_public_key);
    // A movable link's reissue is applied in turn with its moves.
    if (!link.drop.moves && !link.drop.hasNfts) this.giveKey(link, key);
    add(this.smallCosts, link.payer.id, MOST_FEES);
  }

  giveKey(link, key) {
    link.key = key;
    link.publicKeys.push(key.publicKey);
    this.knownKeys.push(key);
  }

  addSpent = ({ id }, amount) => add(this.spent, id, amount);
  addSmallCost = ({ id }, amount) => add(this.smallCosts, id, amount);

  topUp({ drop_id, old_public_key }, giver, amount) {
    this.#move(giver, this.#linkOf(drop_id, old_public_key).payer, amount);
  }

  /** Takes a step's `[call, outcome]` pairs. They ran interleaved, so they are applied in an order that always fits. */
  apply(results, world) {
    const { isFirstRelease } = world;
    const succeeded = results.filter(([call, outcome]) => call.onSuccess && outcome.ok);
    const adds = ([call]) => /create_drop|send|add_keys/.test(call.method);
    for (const [call, outcome] of succeeded.filter(adds)) call.onSuccess(outcome);
    for (const [call, outcome] of succeeded.filter((result) => !adds(result))) call.onSuccess(outcome);

    const events = results.flatMap(([call, outcome]) =>
      outcome.ownEvents.map((event) => ({ ...event, call, outcome })),
    );
    const named = (...names) => events.filter(({ event }) => names.includes(event));
    applyMoves(this, world, results, events);
    for (const { data } of named("stock_added")) this.#stock(data);
    for (const event of named("claim_refused")) this.#refuse(event);
    for (const event of named("claim", "create_account_and_claim")) this.#claim(event, isFirstRelease);
    for (const event of named("collected").sort(inOrderOfCollection)) this.#collect(event);
    for (const { data } of named("stock_withdrawn")) this.#unstock(data);
    for (const { data } of named("stock_written_off")) this.#writeOff(data);
    for (const { data, call } of named("delete_key")) for (const key of data) this.#delete(key, call.signer);
    for (const link of this.links()) {
      if (link.usesMade === link.drop.uses.length && link.rights.size === 0) link.drop.links.delete(link);
    }
    for (const { data } of named("drop_deletion")) this.#close(data);
  }

  #move(from, to, amount) {
    add(this.spent, from.id, amount);
    add(this.spent, to.id, -amount);
  }

  /** A key that one link has left can become another's. */
  #linkOf(dropId, publicKey, keyId) {
    const links = [...(this.drops.get(dropId)?.links ?? [])].filter(({ publicKeys }) => publicKeys.includes(publicKey));
    const link =
      links.find(({ tokenId }) => tokenId === `${dropId}:${keyId}`) ??
      links.findLast(({ key }) => key.publicKey === publicKey) ??
      links[0];
    assert.ok(link, `drop ${dropId} has no link ${publicKey}`);
    return link;
  }

  #stock({ drop_id, contract_id, amount, token_ids }) {
    const drop = this.drops.get(drop_id);
    if (token_ids) token_ids.forEach((id) => drop.nfts.add(id));
    else if (contract_id) drop.ft += BigInt(amount);
  }

  #giveNft(drop, tokenId, owner) {
    assert.ok(drop.nfts.delete(tokenId), `drop ${drop.id} gave ${tokenId}, which it did not have`);
    if (owner !== null) this.newOwners.set(tokenId, owner);
  }

  #unstock({ drop_id, contract_id, amount, token_ids, success }) {
    if (!contract_id) return;
    this.note(`${token_ids ? "NFT" : "FT"} ${success ? "withdrawn" : "put back"}`);
    if (!success) return;
    const drop = this.drops.get(drop_id);
    this.#takeBack(drop, amount, token_ids, drop.funder.id);
  }

  #writeOff({ drop_id, amount, token_ids }) {
    this.note(`${token_ids ? "NFT" : "FT"} written off`);
    this.#takeBack(this.drops.get(drop_id), amount, token_ids, null);
    if (token_ids) this.writtenOff.nfts.push(...token_ids);
    else this.writtenOff.ft += BigInt(amount);
  }

  #takeBack(drop, amount, tokenIds, owner) {
    drop.takenBack[tokenIds ? "nft" : "ft"] += BigInt(amount);
    if (tokenIds) tokenIds.forEach((id) => this.#giveNft(drop, id, owner));
    else drop.ft -= BigInt(amount);
  }

  #refuse({ data: { code, drop_id, public_key }, outcome }) {
    this.note(code);
    assert.equal(outcome.value, false);
    assert.ok(code !== "CallNotAllowed" || !this.drops.get(drop_id).keepsRights, "a funded drop was stopped");
    if (outcome.receipts.length === 1) return;
    const link = this.#linkOf(drop_id, public_key);
    add(this.smallCosts, link.payer.id, MOST_PER_CLAIM);
    if (code === "NothingDelivered") link.failures++;
  }

  #claim({ data, call, outcome }, isFirstRelease) {
    const { drop_id, public_key, use, assets, account_id, new_account_id } = data;
    const link = this.#linkOf(drop_id, public_key, data.key_id);
    const { drop } = link;
    const claimer = account_id ?? new_account_id;
    assert.equal(claimer, `${call.args.account_id ?? call.args.new_account_id}`);
    assert.equal(use, call.args.use ?? use);
    // The first release could give two claims the same number.
    link.mayRepeatUses ||= isFirstRelease;
    assert.ok(link.mayRepeatUses || !link.usesPaid.has(use), `use ${use} was paid twice`);
    if (use < Math.max(...link.usesPaid)) this.note("use paid after a later one");
    link.usesPaid.add(use);
    link.usesMade++;
    this.note(outcome.value ? call.method : "partly delivered");
    if (!drop.keepsRights && !isFirstRelease) this.note("claim across the upgrade");

    const terms = drop.uses[use - 1];
    assert.ok(claimer !== NOBODY || !terms.needsAccount, "a use was spent on an account that does not exist");
    const given = BigInt(assets[0]?.yoctonear ?? 0);
    const isRefunded = terms.refundsDeposit && account_id !== undefined;
    if (!drop.isClassic) assert.equal(given, isRefunded ? 0n : terms.near + link.extraNear);
    add(this.spent, (drop.kinds.includes("lazy") ? drop.funder : link.payer).id, given);
    add(this.nearClaimed, claimer, given);
    this.#deliver(link, claimer, assetsOwed(terms, link), data, outcome);
  }

  #collect({ data, call, outcome }) {
    const link = this.#linkOf(data.drop_id, data.public_key, data.key_id);
    const right = link.rights.get(data.use);
    assert.ok(right, `use ${data.use} was collected, and nothing was owed for it`);
    assert.deepEqual([data.account_id, `${call.args.account_id ?? call.signer}`], [right.account, right.account]);
    this.note(call.method === "collect" ? "collected by the account" : "collected with the link");
    if (data.assets.some(Array.isArray)) this.note("call tried again");
    else giveUpCalls(link, right);
    this.#deliver(link, right.account, right.assets, data, outcome);
  }

  #deliver(link, claimer, owed, data, outcome) {
    const { assets, outcomes, collectable } = data;
    assert.equal(outcome.value, countDelivered(data) === assets.length);
    settleRights(link, claimer, owed, data);
    if (collectable) this.note("kept for the claimer");
    add(this.smallCosts, link.payer.id, MOST_PER_CLAIM);
    if (assets.length > 0) this.newClaimers.add(claimer);

    const answered = outcome.receipts.filter(({ error }) => error === null).map(({ executor }) => executor);
    for (const asset of assets.filter((_, index) => outcomes[index] === "delivered")) {
      if (asset.token_id) this.#giveNft(link.drop, asset.token_id, claimer);
      if (Array.isArray(asset)) {
        assert.ok(answered.includes(asset[0].receiver_id), "a call was reported and never made");
        if (asset[0].receiver_id === claimer) this.note("claimer called");
      }
      if (!asset.ft_amount) continue;
      const amount = BigInt(asset.ft_amount);
      if (amount > FT_PER_USE) this.note("extra tokens delivered");
      link.drop.ft -= amount;
      add(this.ftClaimed, claimer, amount);
    }
  }

  #delete({ drop_id, public_key }, caller) {
    const link = this.#linkOf(drop_id, public_key);
    const { drop, payer, price, usesMade } = link;
    assert.ok(caller === payer || caller === drop.funder, "a stranger deleted a link");
    assert.ok(caller === drop.funder || !link.wasPassedOn, "a buyer deleted a link that they had passed on");
    if (caller === drop.funder)
      this.#move(caller, payer, price - (price * BigInt(usesMade)) / BigInt(drop.uses.length));
    this.note(payer === drop.funder ? "link deleted" : "bought link deleted");
    if (link.rights.size > 0) this.note("right taken back");
    drop.links.delete(link);
  }

  #close({ drop_id }) {
    // A drop whose keys could not be added never reached the model.
    const drop = this.drops.get(drop_id);
    if (drop === undefined) return;
    assert.deepEqual([drop.links.size, drop.ft, drop.nfts.size], [0, 0n, 0], `drop ${drop_id} was not empty`);
    this.drops.delete(drop_id);
  }

  get spentRegistration() {
    const older = this.links().filter(({ drop }) => !drop.keepsRights);
    return older.reduce((sum, { failures }) => sum + BigInt(failures) * REGISTRATION, 0n);
  }
}
