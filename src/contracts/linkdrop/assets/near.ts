import { asObject, isGiven } from "../../shared/args";
import { asNear } from "../amounts";
import { ASSET, type Asset } from "../state/assets";
import type { AssetKind } from "./kind";

export function newNear(amount: bigint): Asset {
  return { ...ASSET, kind: "near", amount };
}

/** All of a use's NEAR leaves in the claim's first step, so it has no delivery of its own. */
export const nearAsset: AssetKind = {
  name: "near",
  stock: null,
  delivery: null,
  read(value, name) {
    const { yoctonear } = asObject(value, name);
    return isGiven(yoctonear) ? [newNear(asNear(yoctonear, `${name}.yoctonear`))] : null;
  },
  write: ({ amount }) => ({ yoctonear: `${amount}` }),
};
