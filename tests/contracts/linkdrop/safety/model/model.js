// Who should have what. The contract's events say which uses were spent; the drops' terms say what that was worth.
import assert from "node:assert/strict";
import { near } from "../../../../support/index.js";
import { REGISTRATION } from "../support/assets.js";
import { FT_PER_USE } from "./drops.js";

/** The most that a payer can lose in gas, registration and deposits on one claim, and in fees on one call. */
const MOST_PER_CLAIM = near("0.05");
const MOST_FEES = near("0.006");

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
  /** What the last step changed, and the chain has yet to confirm. */
  newClaimers = new Set();
  newOwners = new Map();
  /** How often each kind of thing has happened. */
  seen = new Map();

  newDropId = () => `${1_000_000_000 + ++this.#names}`;
  newTokenId = () => `token-${++this.#names}`;
  dropsWhere = (matches) => [...this.drops.values()].filter(matches);
  links = () => [...this.drops.values()].flatMap((drop) => [...drop.links]);

  note(what) {
    this.seen.set(what, (this.seen.get(what) ?? 0) + 1);
  }

  addDrop(terms, funder) {
    const drop = { ...terms, funder, links: new Set(), ft: 0n, nfts: new Set() };
    this.drops.set(drop.id, drop);
    return drop;
  }

  addLinks(drop, payer, keys, { extraNear, extraFt }) {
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
        failedTries: 0n,
      });
      this.#move(payer, drop.funder, price);
    }
    this.knownKeys.push(...keys);
    add(this.smallCosts, payer.id, MOST_FEES);
  }

  reissue({ drop_id, old_public_key }, key) {
    const link = this.#linkOf(drop_id, old_public_key);
    link.key = key;
    link.publicKeys.push(key.publicKey);
    this.knownKeys.push(key);
    add(this.smallCosts, link.payer.id, MOST_FEES);
  }

  topUp({ drop_id, old_public_key }, giver, amount) {
    this.#move(giver, this.#linkOf(drop_id, old_public_key).payer, amount);
  }

  /** Takes a step's `[call, outcome]` pairs. They ran interleaved, so they are applied in an order that always fits. */
  apply(results) {
    const succeeded = results.filter(([call, outcome]) => call.onSuccess && outcome.ok);
    const adds = ([call]) => /create_drop|send|add_keys/.test(call.method);
    for (const [call, outcome] of succeeded.filter(adds)) call.onSuccess(outcome);
    for (const [call, outcome] of succeeded.filter((result) => !adds(result))) call.onSuccess(outcome);

    const each = (names, handle) => {
      for (const [call, outcome] of results) {
        const events = outcome.ownEvents.filter(({ event }) => names.includes(event));
        for (const { data } of events) handle(data, call, outcome);
      }
    };
    each(["stock_added"], (data) => this.#stock(data));
    each(["claim_refused"], (data, _call, outcome) => this.#refuse(data, outcome));
    each(["claim", "create_account_and_claim"], (data, call, outcome) => this.#claim(data, call, outcome));
    each(["stock_withdrawn"], (data) => this.#unstock(data));
    each(["delete_key"], (keys, call) => keys.forEach((data) => this.#delete(data, call.signer)));
    each(["drop_deletion"], (data) => this.#close(data));
  }

  #move(from, to, amount) {
    add(this.spent, from.id, amount);
    add(this.spent, to.id, -amount);
  }

  #linkOf(dropId, publicKey) {
    const link = [...(this.drops.get(dropId)?.links ?? [])].find(({ publicKeys }) => publicKeys.includes(publicKey));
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
    this.newOwners.set(tokenId, owner);
  }

  #unstock({ drop_id, contract_id, amount, token_ids, success }) {
    if (!contract_id) return;
    this.note(`${token_ids ? "NFT" : "FT"} ${success ? "withdrawn" : "put back"}`);
    if (!success) return;
    const drop = this.drops.get(drop_id);
    if (token_ids) token_ids.forEach((id) => this.#giveNft(drop, id, drop.funder.id));
    else drop.ft -= BigInt(amount);
  }

  #refuse({ code, drop_id, public_key }, outcome) {
    this.note(code);
    assert.equal(outcome.value, false);
    if (outcome.receipts.length === 1) return;
    const link = this.#linkOf(drop_id, public_key);
    add(this.smallCosts, link.payer.id, MOST_PER_CLAIM);
    if (code === "NothingDelivered") link.failedTries++;
  }

  #claim({ drop_id, public_key, use, assets, outcomes, account_id, new_account_id }, call, outcome) {
    const link = this.#linkOf(drop_id, public_key);
    const { drop } = link;
    const claimer = account_id ?? new_account_id;
    assert.equal(claimer, `${call.args.account_id ?? call.args.new_account_id}`);
    assert.equal(
      outcome.value,
      outcomes.every((result) => result === "delivered"),
    );
    this.note(outcome.value ? call.method : "partly delivered");

    const terms = drop.uses[use - 1];
    const given = BigInt(assets[0]?.yoctonear ?? 0);
    const isRefunded = terms.refundsDeposit && account_id !== undefined;
    if (!drop.isClassic) assert.equal(given, isRefunded ? 0n : terms.near + link.extraNear);
    add(this.spent, (drop.kinds.includes("lazy") ? drop.funder : link.payer).id, given);
    add(this.nearClaimed, claimer, given);
    add(this.smallCosts, link.payer.id, MOST_PER_CLAIM);
    if (given > 0n || assets.length > 0) this.newClaimers.add(claimer);

    const firstFt = assets.find((asset) => asset.ft_amount);
    for (const asset of assets.filter((_, index) => outcomes[index] === "delivered")) {
      if (asset.token_id) this.#giveNft(drop, asset.token_id, claimer);
      if (!asset.ft_amount) continue;
      const amount = FT_PER_USE + (asset === firstFt ? link.extraFt : 0n);
      if (amount > FT_PER_USE) this.note("extra tokens delivered");
      drop.ft -= amount;
      add(this.ftClaimed, claimer, amount);
    }
    if (++link.usesMade === drop.uses.length) drop.links.delete(link);
  }

  #delete({ drop_id, public_key }, caller) {
    const link = this.#linkOf(drop_id, public_key);
    const { drop, payer, price, usesMade } = link;
    assert.ok(caller === payer || caller === drop.funder, "a stranger deleted a link");
    if (caller === drop.funder)
      this.#move(caller, payer, price - (price * BigInt(usesMade)) / BigInt(drop.uses.length));
    this.note(payer === drop.funder ? "link deleted" : "bought link deleted");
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
    return this.links().reduce((sum, link) => sum + link.failedTries * REGISTRATION, 0n);
  }
}
