// What the users do. An operation is a name and some numbers, which pick its targets from the model when its step begins.
import fc from "fast-check";
import { near, TGAS } from "../../../../support/index.js";
import { describeDrop, describeLinks, dropChoices, FT_PER_USE, PASSWORD } from "./drops.js";
import { call, newLinkKey } from "../support/sender.js";

const MOST_DROPS = 14;
const MOST_LINKS = 45;
/** Pays for any drop or batch here. */
const AMPLE = near(2000);

const pick = (items, number) => items[number % items.length];

const MISCHIEF = [
  { kind: "panic" },
  { kind: "burn_gas" },
  { kind: "failing_promise" },
  { kind: "flood", bytes: 5000, after_work: true },
  { kind: "answer", text: "false", after_work: true },
  { kind: "call_back", method_name: "resolve_claim", after_work: true },
  { kind: "call_back", method_name: "withdraw_from_balance", after_work: true },
];
const ROOTS_ANSWERS = ["false", "true", "nonsense"].map((text) => ({ kind: "answer", text }));

function newKeys(model, count, reuse) {
  const keys = Array.from({ length: count }, newLinkKey);
  if (reuse % 12 === 0 && count > 0 && model.knownKeys.length > 0)
    keys[0] = pick(model.knownKeys.slice(-60), reuse >> 4);
  return keys;
}

function claimArguments({ chain, claimers }, number) {
  const claimer = pick(claimers, number >> 4);
  const account = (new_account_id) => ({ new_account_id, new_public_key: newLinkKey() });
  const odd = [
    () => ({ account_id: "nobody.test.near" }),
    () => ({ account_id: newLinkKey().bytes.toString("hex") }),
    () => account(chain.freshId()),
    () => account(chain.freshId()),
    () => account(claimer.id),
    () => ({ account_id: claimer, password: "00" }),
  ][number % 16];
  return { password: PASSWORD, ...(odd?.() ?? { account_id: claimer }) };
}

/** Each gives the calls to send. A call's `onSuccess` tells the model what a success means. */
const OPERATIONS = {
  create(world, model, [who, count, reuse], choices) {
    if (model.drops.size >= MOST_DROPS) return [];
    const funder = pick(world.payers, who);
    const { args, terms } = describeDrop(model.newDropId(), choices, world);
    const keys = newKeys(model, count % 5, reuse);
    const links = describeLinks(terms, keys, count % 3 === 0, world.ft);
    const onSuccess = () => model.addLinks(model.addDrop(terms, funder), funder, keys, links);
    return [{ ...call(funder, world.drops, "create_drop", { ...args, ...links.args }, { deposit: AMPLE }), onSuccess }];
  },
  send(world, model, [who]) {
    if (model.drops.size >= MOST_DROPS) return [];
    const [funder, key] = [pick(world.payers, who), newLinkKey()];
    const onSuccess = (outcome) => {
      const terms = { id: outcome.event("drop_creation").drop_id, uses: [{ near: null }], kinds: [], price: null };
      model.addLinks(model.addDrop({ ...terms, isClassic: true }, funder), funder, [key], {
        extraNear: 0n,
        extraFt: 0n,
      });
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
    const keys = newKeys(model, 1 + (count % 4), 1);
    // The operator's own key makes the whole batch fail in its callback.
    const links = describeLinks(drop, count % 17 === 0 ? [...keys, world.drops.key] : keys, count % 3 === 0, world.ft);
    const onSuccess = () => model.addLinks(drop, payer, keys, links);
    return [
      { ...call(payer, world.drops, "add_keys", { drop_id: drop.id, ...links.args }, { deposit: AMPLE }), onSuccess },
    ];
  },
  claim(world, model, [which, whom, spare]) {
    const link = pick(model.links(), which);
    if (!link) return [];
    const args = claimArguments(world, whom);
    const method = args.new_account_id ? "create_account_and_claim" : "claim";
    const gas = link.requiredGas + pick([0n, 0n, 0n, 0n, 0n, 30n * TGAS, -1n, 3n * TGAS], spare);
    return [call(world.drops, world.drops, method, args, { key: link.key, gas })];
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
    if (!link) return [];
    const [giver, deposit] = [pick(world.payers, who), near(1)];
    const onSuccess = (outcome) => model.topUp(outcome.event("key_replaced"), giver, deposit);
    return [{ ...call(giver, world.drops, "top_up_key", { public_key: link.key }, { deposit }), onSuccess }];
  },
  stock(world, model, [which, how]) {
    const drop = pick(
      model.dropsWhere(({ kinds }) => kinds.some((kind) => /ft|lazy/.test(kind))),
      which,
    );
    if (!drop) return [];
    const { drops, ft, nft } = world;
    const send = (token, method, args) =>
      call(drop.funder, token, method, { receiver_id: drops, msg: drop.id, ...args }, { deposit: 1n, gas: 60n * TGAS });
    const kind = pick(
      drop.kinds.filter((other) => /ft|lazy/.test(other)),
      how,
    );
    if (kind === "ft") return [send(ft, "ft_transfer_call", { amount: FT_PER_USE * BigInt(1 + (how % 9)) })];
    if (kind === "lazy") {
      const method = how % 5 === 0 ? "unregister_uses" : "register_uses";
      return [call(drop.funder, drops, method, { drop_id: drop.id, num_uses: 1 + (how % 3) }, { deposit: near(70) })];
    }
    const token_id = model.newTokenId();
    return [
      call(drop.funder, nft, "nft_mint", { receiver_id: drop.funder, token_id, metadata: {} }),
      send(nft, "nft_transfer_call", { token_id }),
    ];
  },
  nameGas({ drops, ft, nft }, model, [which, how]) {
    const drop = pick(
      model.dropsWhere(({ kinds }) => kinds.some((kind) => /ft/.test(kind))),
      which,
    );
    if (!drop) return [];
    const token_gas = { [drop.kinds.includes("ft") ? ft : nft]: BigInt(3 + (how % 20)) * TGAS };
    return [call(drop.funder, drops, "name_token_gas", { drop_id: drop.id, token_gas })];
  },
  unstock(world, model, [which]) {
    const drop = pick(
      model.dropsWhere(({ ft, nfts }) => ft > 0n || nfts.size > 0),
      which,
    );
    return drop ? withdrawals(world, drop) : [];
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
        ["withdraw_fees", { withdraw_to: pick([owner, "nobody.test.near"], much) }],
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
        [nft, "nft_transfer", MISCHIEF],
        [rogue, "act", MISCHIEF],
        [rogue, "create_account", [...MISCHIEF.slice(0, 3), ...ROOTS_ANSWERS]],
      ],
      which,
    );
    return [call(owner, contract, "set_behaviour", { method, behaviour: pick(behaviours, how) })];
  },
  behave({ owner, ft, nft, rogue }, _model, [which]) {
    return [call(owner, pick([ft, nft, rogue], which), "reset_behaviour", {})];
  },
};

/** The calls that take back all of a drop's stock. */
export function withdrawals({ drops, ft, nft }, drop) {
  const withdraw = (method, args) => call(drop.funder, drops, method, { drop_id: drop.id, ...args });
  return [
    ...(drop.ft > 0n ? [withdraw("withdraw_ft_balance", { ft_contract_id: ft })] : []),
    ...(drop.nfts.size > 0 ? [withdraw("withdraw_nft_tokens", { nft_contract_id: nft })] : []),
  ];
}

const WEIGHTS = { claim: 34, stock: 12, add: 9, create: 8, close: 6, delete: 4, withdraw: 3, misbehave: 3, behave: 4 };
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

/** A step is some consecutive blocks of operations. They overlap in flight, and all have settled when the step ends. */
export function scenarios(steps) {
  const block = fc.array(operation, { maxLength: 24, size: "max" });
  const step = fc.array(block, { minLength: 1, maxLength: 6, size: "max" });
  return fc.noBias(
    fc.record({ hasSpare: fc.boolean(), steps: fc.array(step, { minLength: steps, maxLength: steps }) }),
  );
}

export function callsOf({ name, numbers, choices }, world, model) {
  return OPERATIONS[name](world, model, numbers, choices);
}
