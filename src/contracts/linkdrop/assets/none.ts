import { ASSET } from "../state/assets";
import type { AssetKind } from "./kind";

export const noAsset: AssetKind = {
  name: "none",
  stock: null,
  delivery: null,
  read: (value) => (value === null ? [{ ...ASSET, kind: "none" }] : null),
  write: () => null,
};
