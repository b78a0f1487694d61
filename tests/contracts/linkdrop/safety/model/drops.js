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
const KINDS = ["near", "near", "ft", "ft", "nft", "call", "rogue call", "none"];

export const dropChoices = fc.record({
  shape: fc.constantFrom("v3", "v3", "v3", "v3", "v3", "simple", "lazy", "ft", "nft", "fc"),
  groups: fc.array(
    fc.record({
      uses: fc.integer({ min: 1, max: 3 }),
      kinds: fc.array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 3 }),
      refundsDeposit: sometimes,
      hasRogueRoot: sometimes,
    }),
    { minLength: 1, maxLength: 2 },
  ),
  hasSale: sometimes,
  paysOut: fc.boolean(),
  deletesItself: fc.boolean(),
  isLean: sometimes,
});

function assetOf(kind, { ft, nft, rogue, recorder }) {
  const call = { attached_deposit: CALL_DEPOSIT, attached_gas: 6n * TGAS };
  if (kind === "near") return nearAsset(GIFT);
  if (kind === "ft") return ftAsset(ft, FT_PER_USE);
  if (kind === "nft") return nftAsset(nft);
  if (kind === "call") return [aCall(recorder, "get_call_count", call)];
  return kind === "none" ? null : [aCall(rogue, "act", call), aCall(rogue, "act_again", call)];
}

function v3Drop(id, choices, sale, world) {
  const { groups, paysOut, deletesItself, isLean } = choices;
  const asset_data = groups.map(({ uses, kinds, refundsDeposit, hasRogueRoot }) => ({
    uses,
    assets: kinds.map((kind) => assetOf(kind, world)),
    config: { refund_deposit: refundsDeposit, root_account_id: hasRogueRoot ? world.rogue : null },
  }));
  const drop_config = {
    sale,
    auto_withdraw: paysOut,
    delete_empty_drop: deletesItself,
    required_gas: isLean ? "0" : null,
  };
  const uses = groups.flatMap(({ uses, kinds, refundsDeposit }) =>
    Array(uses).fill({ near: GIFT * BigInt(kinds.filter((kind) => kind === "near").length), refundsDeposit }),
  );
  const kinds = groups.flatMap((group) => group.kinds);
  return { args: { drop_id: id, asset_data, drop_config }, uses, kinds };
}

function v2Drop(id, { shape, groups: [group], paysOut, deletesItself }, sale, world) {
  const { uses, refundsDeposit, hasRogueRoot } = group;
  const gift = shape === "simple" || shape === "lazy" || group.kinds.includes("near") ? GIFT : 0n;
  const usage = { refund_deposit: refundsDeposit, auto_delete_drop: deletesItself, auto_withdraw: paysOut };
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
    uses: Array(uses).fill({ near: gift, refundsDeposit }),
    kinds: [shape],
  };
}

export function describeDrop(id, choices, world) {
  const price = choices.hasSale ? PRICE : null;
  const sale = price && { price_per_key: price, auto_withdraw_funds: choices.paysOut };
  const { args, uses, kinds } = (choices.shape === "v3" ? v3Drop : v2Drop)(id, choices, sale, world);
  return { args, terms: { id, uses, kinds, price, isV3: choices.shape === "v3" } };
}

/** The arguments that add these keys to a drop, and the NEAR and tokens that each link gets on top. */
export function describeLinks({ isV3, uses, kinds }, keys, hasExtras, ft) {
  if (!isV3) return { args: { public_keys: keys }, extraNear: 0n, extraFt: 0n };
  const extraFt = hasExtras && kinds.includes("ft") ? 3n : 0n;
  const extraNear = hasExtras && uses.length === 1 && uses[0].near > 0n ? 11n * NEAR : 0n;
  const extras = hasExtras && {
    metadata: "żółw",
    extra_yoctonear: extraNear,
    extra_ft_amounts: extraFt > 0n ? { [ft]: extraFt } : null,
    password_by_use: { [uses.length]: PASSWORD_HASH },
  };
  return { args: { key_data: keys.map((public_key) => ({ public_key, ...extras })) }, extraNear, extraFt };
}
