import { ASSET, type AssetKind } from "./kind";

export const noAsset: AssetKind = {
  name: "none",
  stock: null,
  carrier: null,
  read: (value) => (value === null ? [{ ...ASSET, kind: "none" }] : null),
  write: () => null,
};
