// Random drops: the arguments that create one, and the terms that the model expects of it.
import { createHash } from "node:crypto";
import fc from "fast-check";
import { NEAR, near, TGAS } from "../../../../support/index.js";
import { aCall, ftAsset, nearAsset, nftAsset } from "../support/assets.js";

/** Gifts and prices are far above gas and storage, so that one credited to the wrong account stands out. */
const GIFT = near(20) + 1n;
const PRICE = near(30) + 7n;
const CALL_DEPOSIT = near("0.001");
export const FT_PER_USE = 7n;
export const PASSWORD = "c0ffee";
const PASSWORD_HASH = createHash("sha256").update(Buffer.from(PASSWORD, "hex")).digest("hex");

const sometimes = fc.nat(3).map((value) => value === 0);
const KINDS = ["near", "near", "ft", "ft", "nft", "call", "rogue call", "call to claimer", "none"];
/** The tokens and calls that each kind or v2 shape sends. */
const ASSETS = {
  ft: ["ft"],
  nft: ["nft"],
  call: ["call"],
  "rogue call": ["call", "call"],
  "call to claimer": ["call"],
  fc: ["call"],
};
const SHARED_USES = 12;

export const dropChoices = fc.record({
  shape: fc.constantFrom("v3", "v3", "v3", "v3", "v3", "simple", "lazy", "ft", "nft", "fc"),
  groups: fc.array(
    fc.record({
      uses: fc.integer({ min: 1, max: 3 }),
      kinds: fc.array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 3 }),
      refundsDeposit: sometimes,
      hasRogueRoot: sometimes,
      maxTries: fc.constantFrom(1, 1, 2, 3, 6),
      provesAccount: sometimes,
    }),
    { minLength: 1, maxLength: 2 },
  ),
  hasSale: sometimes,
  paysOut: fc.boolean(),
  deletesItself: fc.boolean(),
  isLean: sometimes,
  isShared: sometimes,
  moves: fc.constantFrom(0, 0, 0, 1, 3),
  hasNfts: sometimes,
});

function assetOf(kind, { ft, nft, rogue, recorder }) {
  const call = { attached_deposit: CALL_DEPOSIT, attached_gas: 6n * TGAS };
  if (kind === "near") return nearAsset(GIFT);
  if (kind === "ft") return ftAsset(ft, FT_PER_USE);
  if (kind === "nft") return nftAsset(nft);
  if (kind === "call") return [aCall(recorder, "get_call_count", call)];
  if (kind === "call to claimer") return [aCall("", "get_call_count", { ...call, receiver_to_claimer: true })];
  return kind === "none" ? null : [aCall(rogue, "act", call), aCall(rogue, "act_again", call)];
}

function configOf({ refundsDeposit, maxTries, provesAccount }) {
  return { refund_deposit: refundsDeposit, max_tries: maxTries, prove_account: provesAccount };
}

function usesOf({ uses, refundsDeposit, maxTries, provesAccount }, near, kinds) {
  const assets = kinds.flatMap((kind) => ASSETS[kind] ?? []);
  const needsAccount = near > 0n || assets.some((kind) => kind !== "call" || provesAccount);
  return Array(uses).fill({ near, assets, refundsDeposit, maxTries, needsAccount });
}

function v3Drop(id, choices, sale, world) {
  const { groups, paysOut, deletesItself, isLean, isShared, moves, hasNfts } = choices;
  const asset_data = groups.map((group) => ({
    uses: group.uses,
    assets: group.kinds.map((kind) => assetOf(kind, world)),
    config: { ...configOf(group), root_account_id: group.hasRogueRoot ? world.rogue : null },
  }));
  const drop_config = {
    sale,
    auto_withdraw: paysOut,
    delete_empty_drop: deletesItself,
    required_gas: isLean ? "0" : null,
    // Each claim that overlaps another needs its own gas.
    extra_allowance_per_key: isShared ? NEAR : null,
    moves_per_key: moves,
    nft_keys_config: hasNfts ? { royalties: { [world.owner]: 250 } } : null,
  };
  const giftOf = ({ kinds }) => GIFT * BigInt(kinds.filter((kind) => kind === "near").length);
  const uses = groups.flatMap((group) => usesOf(group, giftOf(group), group.kinds));
  const kinds = groups.flatMap((group) => group.kinds);
  return { args: { drop_id: id, asset_data, drop_config }, uses, kinds };
}

function v2Drop(id, { shape, groups: [group], paysOut, deletesItself }, sale, world) {
  const { uses, hasRogueRoot } = group;
  const gift = shape === "simple" || shape === "lazy" || group.kinds.includes("near") ? GIFT : 0n;
  const usage = { ...configOf(group), auto_delete_drop: deletesItself, auto_withdraw: paysOut };
  const terms = {
    simple: {},
    lazy: { simple: { lazy_register: true } },
    ft: { ft: { contract_id: world.ft, balance_per_use: FT_PER_USE } },
    nft: { nft: { contract_id: world.nft } },
    fc: { fc: { methods: [[aCall(world.rogue, "act", { attached_deposit: CALL_DEPOSIT })]] } },
  };
  const config = { uses_per_key: uses, usage, sale, root_account_id: hasRogueRoot ? world.rogue : null };
  return {
    args: { drop_id: id, deposit_per_use: gift, config, ...terms[shape] },
    uses: usesOf(group, gift, [shape]),
    kinds: [shape],
  };
}

export function describeDrop(id, drawn, world) {
  const groups = drawn.groups.map((group, index) => ({
    ...group,
    uses: group.uses + (drawn.isShared && index === 0 ? SHARED_USES : 0),
    ...(world.isFirstRelease && { maxTries: 1, provesAccount: false }),
  }));
  const canMove = drawn.shape === "v3" && !world.isFirstRelease;
  const [moves, hasNfts] = canMove ? [drawn.moves, drawn.hasNfts] : [0, false];
  const choices = { ...drawn, groups, moves, hasNfts };
  const price = choices.hasSale ? PRICE : null;
  const sale = price && { price_per_key: price, auto_withdraw_funds: choices.paysOut };
  const { args, uses, kinds } = (choices.shape === "v3" ? v3Drop : v2Drop)(id, choices, sale, world);
  return {
    args,
    terms: { id, uses, kinds, price, moves, hasNfts, isV3: choices.shape === "v3", keepsRights: !world.isFirstRelease },
  };
}

/** The arguments that add these keys to a drop, the NEAR and tokens that each link gets on top, and its owner. */
export function describeLinks({ isV3, uses, kinds, hasNfts }, keys, hasExtras, { drops, ft, payers, isFirstRelease }) {
  if (!isV3) return { args: { public_keys: keys }, extraNear: 0n, extraFt: 0n };
  const extraFt = hasExtras && kinds.includes("ft") && !isFirstRelease ? 3n : 0n;
  const extraNear = hasExtras && uses.length === 1 && uses[0].near > 0n ? 11n * NEAR : 0n;
  const owner = hasExtras && hasNfts ? payers[keys.length % payers.length] : null;
  const extras = hasExtras && {
    key_owner: owner,
    metadata: "żółw",
    extra_yoctonear: extraNear,
    extra_ft_amounts: extraFt > 0n ? { [ft]: extraFt } : null,
    password_by_use: { [uses.length]: PASSWORD_HASH },
  };
  return {
    args: { key_data: keys.map((public_key) => ({ public_key, ...extras })) },
    extraNear,
    extraFt,
    owner: (owner ?? drops).id,
  };
}
