// What the users do. An operation is a name and some numbers, which pick its targets from the model when its step begins.
import fc from "fast-check";
import { near, TGAS } from "../../../../support/index.js";
import { BATCH_OPERATIONS } from "./batches.js";
import { describeDrop, describeLinks, dropChoices, FT_PER_USE, PASSWORD } from "./drops.js";
import { NOBODY } from "./model.js";
import { MOVE_OPERATIONS } from "./moves.js";
import { aCall, dropOf, ftAsset } from "../support/assets.js";
import { call, newLinkKey } from "../support/sender.js";

const MOST_DROPS = 14;
const MOST_LINKS = 45;
/** Pays for any drop or batch here. */
const AMPLE = near(60_000);
/** Storage lookups that a token makes in each call. With the most, it burns more than a claim gives it. */
const SLOWNESS = [0, 0, 0, 0, 40, 150, 305];

const pick = (items, number) => items[number % items.length];

const MISCHIEF = [
  { kind: "panic" },
  { kind: "burn_gas" },
  { kind: "failing_promise" },
  { kind: "flood", bytes: 5000, after_work: true },
  { kind: "answer", text: "false", after_work: true },
  // With the little that a slow token has left, these would run out of gas and pass for broken callbacks.
  { kind: "call_back", method_name: "resolve_claim", after_work: true, gas: 3n * TGAS },
  { kind: "call_back", method_name: "withdraw_from_balance", after_work: true, gas: 3n * TGAS },
];
const ROOTS_ANSWERS = ["false", "true", "nonsense"].map((text) => ({ kind: "answer", text }));

function newKeys(model, count, reuse) {
  const keys = Array.from({ length: count }, newLinkKey);
  if (reuse % 12 === 0 && count > 0 && model.knownKeys.length > 0)
    keys[0] = pick(model.knownKeys.slice(-60), reuse >> 4);
  return keys;
}

/** Now and then a batch that fills pages of the list of links. */
const batchSize = (number, usual) => (number % 37 === 0 ? 16 + ((number >> 6) % 25) : usual);

/** A drop first, so that a large batch does not take all the claims. */
function pickLink(model, number) {
  const drop = pick(
    model.dropsWhere(({ links }) => links.size > 0),
    number,
  );
  return drop && pick([...drop.links], number >> 5);
}

function claimArguments({ chain, claimers, recorder }, number) {
  const claimer = pick(claimers, number >> 4);
  const account = (new_account_id) => ({ new_account_id, new_public_key: newLinkKey() });
  const odd = [
    () => ({ account_id: NOBODY }),
    () => ({ account_id: newLinkKey().bytes.toString("hex") }),
    () => account(chain.freshId()),
    () => account(chain.freshId()),
    () => account(claimer.id),
    () => ({ account_id: recorder }),
    () => ({ account_id: claimer, password: "00" }),
  ][number % 16];
  return { password: PASSWORD, ...(odd?.() ?? { account_id: claimer }) };
}

function claimOf(world, link, args, spare = 0) {
  const method = args.new_account_id ? "create_account_and_claim" : "claim";
  const gas = link.requiredGas + pick([0n, 0n, 0n, 0n, 0n, 30n * TGAS, -1n, 3n * TGAS], spare);
  return call(world.drops, world.drops, method, args, { key: link.key, gas });
}

/** Each gives the calls to send. A call's `onSuccess` tells the model what a success means. */
const OPERATIONS = {
  ...MOVE_OPERATIONS,
  ...BATCH_OPERATIONS,
  create(world, model, [who, count, reuse], choices) {
    if (model.drops.size >= MOST_DROPS) return [];
    const funder = pick(world.payers, who);
    const { args, terms } = describeDrop(model.newDropId(), choices, world);
    const keys = newKeys(model, batchSize(count, count % 5), reuse);
    const links = describeLinks(terms, keys, count % 3 === 0, world);
    const onSuccess = () => model.addLinks(model.addDrop(terms, funder), funder, keys, links);
    return [{ ...call(funder, world.drops, "create_drop", { ...args, ...links.args }, { deposit: AMPLE }), onSuccess }];
  },
  send(world, model, [who]) {
    if (model.drops.size >= MOST_DROPS) return [];
    const [funder, key] = [pick(world.payers, who), newLinkKey()];
    const onSuccess = (outcome) => {
      const terms = {
        id: outcome.event("drop_creation").drop_id,
        uses: [{ near: null, assets: [] }],
        kinds: [],
        price: null,
      };
      model.addLinks(
        model.addDrop({ ...terms, isClassic: true, keepsRights: !world.isFirstRelease }, funder),
        funder,
        [key],
        {
          extraNear: 0n,
          extraFt: 0n,
        },
      );
    };
    return [{ ...call(funder, world.drops, "send", { public_key: key }, { deposit: near(25) }), onSuccess }];
  },
  add(world, model, [which, who, count]) {
    const drop = pick(
      model.dropsWhere(({ isClassic }) => !isClassic),
      which,
    );
    if (!drop || model.links().length >= MOST_LINKS) return [];
    const payer = drop.price === null && who % 8 > 0 ? drop.funder : pick(world.payers, who);
    const keys = newKeys(model, batchSize(count, 1 + (count % 4)), 1);
    // The operator's own key makes the whole batch fail in its callback.
    const links = describeLinks(drop, count % 17 === 0 ? [...keys, world.drops.key] : keys, count % 3 === 0, world);
    const onSuccess = () => model.addLinks(drop, payer, keys, links);
    return [
      { ...call(payer, world.drops, "add_keys", { drop_id: drop.id, ...links.args }, { deposit: AMPLE }), onSuccess },
    ];
  },
  claim(world, model, [which, whom, spare]) {
    const link = pickLink(model, which);
    return link ? [claimOf(world, link, claimArguments(world, whom), spare)] : [];
  },
  /** Claims of one link that overlap. Some name their use, as a client that repeats itself does. */
  rush(world, model, [which, whom, how]) {
    const link = pick(
      model.links().filter(({ drop, usesMade }) => drop.uses.length - usesMade > 3),
      which,
    );
    if (!link) return [];
    return Array.from({ length: 2 + (how % 4) }, (_, index) => {
      const use = how % 3 === 0 ? link.usesMade + 1 + (index >> 1) : null;
      return claimOf(world, link, { ...claimArguments(world, whom + 15 * index), use });
    });
  },
  collect(world, model, [which, how, whom]) {
    const right = pick(model.rights(), which);
    if (!right) return [];
    const account = how % 9 === 0 ? pick(world.claimers, whom).id : right.account;
    const signer = how % 2 === 0 && world.claimers.find(({ id }) => id === account);
    return [collection(world, { ...right, account }, signer)];
  },
  /** A stranger's drop that would make a token of a call target, or the reverse. */
  squat(world, model, [who, how]) {
    if (world.isFirstRelease || model.drops.size >= MOST_DROPS) return [];
    const [funder, id] = [pick(world.payers, who), model.newDropId()];
    const args = dropOf(id, [], [pick([ftAsset(world.rogue, 1n), [aCall(world.ft, "burn")]], how)]);
    const terms = { id, uses: [], kinds: [], price: null, isClassic: true };
    const onSuccess = () => model.addLinks(model.addDrop(terms, funder), funder, [], {});
    const deletion = call(funder, world.drops, "delete_keys", { drop_id: id, keep_empty_drop: false });
    const creation = { ...call(funder, world.drops, "create_drop", args, { deposit: near(1) }), onSuccess };
    return how % 5 === 0 ? [creation] : [creation, deletion];
  },
  burn({ drops }, model, [which]) {
    const link = pick(model.links(), which);
    return link ? [call(drops, drops, "claim", `[${"[0],".repeat(4000)}`, { key: link.key, gas: 4n * TGAS })] : [];
  },
  delete(world, model, [which, who]) {
    const link = pick(model.links(), which);
    if (!link) return [];
    const caller = pick([link.payer, link.drop.funder, link.drop.funder, pick(world.payers, who >> 2)], who);
    const args = { drop_id: link.drop.id, public_keys: [link.key], keep_empty_drop: who % 3 === 0 || null };
    return [call(caller, world.drops, "delete_keys", args)];
  },
  close(world, model, [which, how]) {
    const drop = pick(
      model.dropsWhere(({ links }) => how % 4 === 0 || links.size === 0),
      which,
    );
    if (!drop) return [];
    const deletion = call(drop.funder, world.drops, "delete_keys", { drop_id: drop.id, keep_empty_drop: false });
    return [...withdrawals(world, drop), deletion];
  },
  reissue(world, model, [which, who]) {
    const link = pick(model.links(), which);
    if (!link) return [];
    const key = who % 7 === 0 ? world.drops.key : newLinkKey();
    const caller = who % 5 === 0 ? pick(world.payers, who) : link.payer;
    const onSuccess = (outcome) => model.reissue(outcome.event("key_replaced"), key);
    const args = { public_key: link.key, new_public_key: key };
    return [{ ...call(caller, world.drops, "reissue_key", args, { deposit: near(who % 2) }), onSuccess }];
  },
  topUp(world, model, [which, who]) {
    const link = pick(model.links(), which);
    return link ? [topUp(world, model, link, pick(world.payers, who))] : [];
  },
  stock(world, model, [which, how]) {
    const drop = pick(
      model.dropsWhere(({ kinds }) => kinds.some((kind) => /ft|lazy/.test(kind))),
      which,
    );
    if (!drop) return [];
    const kind = pick(
      drop.kinds.filter((other) => /ft|lazy/.test(other)),
      how,
    );
    if (kind === "ft") return stockFt(world, drop, FT_PER_USE * BigInt(1 + (how % 19)));
    if (kind === "lazy") {
      const method = how % 5 === 0 ? "unregister_uses" : "register_uses";
      return [
        call(drop.funder, world.drops, method, { drop_id: drop.id, num_uses: 1 + (how % 3) }, { deposit: near(70) }),
      ];
    }
    return stockNfts(world, model, drop, 1 + ((how >> 4) % 3));
  },
  nameGas({ drops, ft, nft, isFirstRelease }, model, [which, how]) {
    const drop = pick(
      model.dropsWhere(({ kinds }) => kinds.some((kind) => /ft/.test(kind))),
      which,
    );
    if (!drop || isFirstRelease) return [];
    const token_gas = { [drop.kinds.includes("ft") ? ft : nft]: BigInt(3 + (how % 20)) * TGAS };
    return [call(drop.funder, drops, "name_token_gas", { drop_id: drop.id, token_gas })];
  },
  unstock(world, model, [which, how]) {
    const drop = pick(
      model.dropsWhere(({ ft, nfts }) => ft > 0n || nfts.size > 0),
      which,
    );
    return drop ? withdrawals(world, drop, how % 3 === 0 && !world.isFirstRelease) : [];
  },
  withdraw(world, _model, [who, how]) {
    const amount_to_withdraw = pick([null, null, 1n, near(3)], how);
    return [call(pick(world.payers, who), world.drops, "withdraw_from_balance", { amount_to_withdraw })];
  },
  saleList(world, model, [which, who, how]) {
    const drop = pick(
      model.dropsWhere(({ price }) => price !== null),
      which,
    );
    if (!drop) return [];
    const method = `${pick(["add_to", "remove_from"], how)}_sale_${pick(["allowlist", "blocklist"], how >> 1)}`;
    const args = { drop_id: drop.id, account_ids: [pick(world.payers, who), "someone.near"] };
    return [call(drop.funder, world.drops, method, args, { deposit: near("0.01") })];
  },
  govern({ owner, drops }, _model, [how, much]) {
    const fee = near("0.001") * BigInt(much % 2);
    const [method, args] = pick(
      [
        ["set_fees", { drop_fee: fee, key_fee: fee }],
        ["set_gas_price", { yocto_per_gas: pick([1e8, 2e8], much) }],
        ["withdraw_fees", { withdraw_to: pick([owner, NOBODY], much) }],
      ],
      how,
    );
    return [call(owner, drops, method, args)];
  },
  misbehave({ owner, ft, nft, rogue }, _model, [which, how]) {
    const [contract, method, behaviours] = pick(
      [
        [ft, "ft_transfer", MISCHIEF],
        [ft, "storage_deposit", MISCHIEF],
        [ft, "storage_balance_of", MISCHIEF.slice(0, 2)],
        [nft, "nft_transfer", MISCHIEF],
        [rogue, "act", MISCHIEF],
        [rogue, "create_account", [...MISCHIEF.slice(0, 3), ...ROOTS_ANSWERS]],
      ],
      which,
    );
    return [call(owner, contract, "set_behaviour", { method, behaviour: pick(behaviours, how) })];
  },
  pause({ owner, ft, nft }, _model, [which]) {
    return [call(owner, pick([ft, nft], which), "set_paused", { paused: true })];
  },
  slowDown({ owner, ft, nft }, _model, [which, how]) {
    return [call(owner, pick([ft, nft], which), "set_slowness", { idle_lookups: pick(SLOWNESS, how) })];
  },
  stickNft({ owner, nft }, model, [which]) {
    const drop = pick(
      model.dropsWhere(({ nfts }) => nfts.size > 0),
      which,
    );
    if (!drop) return [];
    const behaviour = { kind: "panic", token_id: [...drop.nfts].at(-1) };
    return [call(owner, nft, "set_behaviour", { method: "nft_transfer", behaviour })];
  },
  behave({ owner, ft, nft, rogue }, _model, [which]) {
    return [call(owner, pick([ft, nft, rogue], which), "reset_behaviour", {})];
  },
};

/** With the link's key, or else signed by the account itself. */
export function collection({ drops }, { link, account, entry }, signer) {
  const gas = BigInt(entry.required_gas);
  if (signer) return call(signer, drops, "collect", { public_key: link.key, index: entry.index }, { gas });
  return call(drops, drops, "claim", { account_id: account, collect: entry.index }, { key: link.key, gas });
}

export function topUp({ drops }, model, link, giver) {
  const deposit = near(2);
  const onSuccess = (outcome) => model.topUp(outcome.event("key_replaced"), giver, deposit);
  return { ...call(giver, drops, "top_up_key", { public_key: link.key }, { deposit }), onSuccess };
}

function sendStock({ drops }, drop, token, method, args) {
  return call(drop.funder, token, method, { receiver_id: drops, msg: drop.id, ...args }, { deposit: 1n });
}

export function stockFt(world, drop, amount) {
  return amount > 0n ? [sendStock(world, drop, world.ft, "ft_transfer_call", { amount })] : [];
}

export function stockNfts(world, model, drop, count) {
  return Array.from({ length: count }, model.newTokenId).flatMap((token_id) => [
    call(drop.funder, world.nft, "nft_mint", { receiver_id: drop.funder, token_id, metadata: {} }),
    sendStock(world, drop, world.nft, "nft_transfer_call", { token_id }),
  ]);
}

/** The calls that take back all of a drop's stock. */
export function withdrawals({ drops, ft, nft }, drop, write_off = false) {
  const withdraw = (method, args) => call(drop.funder, drops, method, { drop_id: drop.id, write_off, ...args });
  return [
    ...(drop.ft > 0n ? [withdraw("withdraw_ft_balance", { ft_contract_id: ft })] : []),
    ...(drop.nfts.size > 0 ? [withdraw("withdraw_nft_tokens", { nft_contract_id: nft })] : []),
  ];
}

const WEIGHTS = {
  claim: 36,
  collect: 9,
  stock: 12,
  add: 9,
  create: 8,
  move: 4,
  trade: 5,
  approve: 5,
  close: 5,
  delete: 4,
  rush: 3,
  withdraw: 3,
  misbehave: 3,
  behave: 7,
  pause: 1,
  stickNft: 1,
  slowDown: 1,
  squat: 1,
};
const number = fc.noBias(fc.nat(0xffff));

const operation = fc.oneof(
  ...Object.keys(OPERATIONS).map((name) => ({
    weight: WEIGHTS[name] ?? 2,
    arbitrary: fc.record({
      name: fc.constant(name),
      numbers: fc.tuple(number, number, number),
      choices: name === "create" ? dropChoices : fc.constant(null),
    }),
  })),
);

/**
 * A step is some consecutive blocks of operations. They overlap in flight, and all have settled when the step ends.
 * The steps before `upgradeStep` run on the first release.
 */
export function scenarios(steps) {
  const block = fc.array(operation, { maxLength: 24, size: "max" });
  const step = fc.array(block, { minLength: 1, maxLength: 6, size: "max" });
  return fc.noBias(
    fc.record({
      hasSpare: fc.boolean(),
      upgradeStep: fc.oneof(
        { weight: 3, arbitrary: fc.constant(0) },
        { weight: 1, arbitrary: fc.integer({ min: 1, max: steps >> 1 }) },
      ),
      steps: fc.array(step, { minLength: steps, maxLength: steps }),
    }),
  );
}

/** A token that slowed down in the middle of a transfer could not finish it, so that has a block of its own, first. */
export function callsOf(blocks, world, model) {
  const callsIn = (block) =>
    block.flatMap(({ name, numbers, choices }) => OPERATIONS[name](world, model, numbers, choices));
  const slows = ({ name }) => name === "slowDown";
  return [blocks.flat().filter(slows), ...blocks.map((block) => block.filter((other) => !slows(other)))].map(callsIn);
}
