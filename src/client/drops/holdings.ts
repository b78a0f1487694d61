// What live links still have to give.
import type { AssetData, DropInfo, KeyInfo } from "../../contracts/linkdrop/wire/index";
import { type Stock, stockFor } from "./stock";

export interface Holdings extends Stock {
  /** The gifts alone, in yoctoNEAR. A refund also returns the deposits for gas and storage. */
  near: bigint;
}

export function sumHoldings(all: Iterable<Holdings | null>): Holdings {
  const sum: Holdings = { near: 0n, fts: new Map(), nfts: new Map() };
  for (const holdings of all) {
    sum.near += holdings?.near ?? 0n;
    holdings?.fts.forEach((amount, id) => amount > 0n && sum.fts.set(id, (sum.fts.get(id) ?? 0n) + amount));
    holdings?.nfts.forEach((count, id) => count > 0 && sum.nfts.set(id, (sum.nfts.get(id) ?? 0) + count));
  }
  return sum;
}

/** The tokens that a drop has now, whether or not its links need them. */
export const stockOf = ({ ft_asset_data, nft_asset_data }: DropInfo): Stock => ({
  fts: new Map(ft_asset_data.map((pool) => [pool.contract_id, BigInt(pool.balance_avail)])),
  nfts: new Map(nft_asset_data.map((pool) => [pool.contract_id, pool.token_count])),
});

/** The part of that stock which claimers can still collect. */
export const keptOf = ({ ft_asset_data, nft_asset_data }: DropInfo): Stock => ({
  fts: new Map(ft_asset_data.map((pool) => [pool.contract_id, BigInt(pool.kept ?? 0)])),
  nfts: new Map(nft_asset_data.map((pool) => [pool.contract_id, Number(pool.kept ?? 0)])),
});

function usesLeft({ asset_data }: DropInfo, { cur_key_use }: KeyInfo): AssetData[] {
  let lastUse = 0;
  return asset_data
    .map((group) => ({ ...group, uses: Math.min(group.uses, (lastUse += group.uses) - cur_key_use + 1) }))
    .filter(({ uses }) => uses > 0);
}

const nearOf = ({ assets }: AssetData) =>
  assets.reduce((sum, asset) => sum + (asset && "yoctonear" in asset ? BigInt(asset.yoctonear) : 0n), 0n);

/** A link's own extra amounts show only as what its next use gives beyond the drop's. */
export function holdingsOfLink(drop: DropInfo, link: KeyInfo): Holdings {
  const left = usesLeft(drop, link);
  const [next] = left;
  if (!next) return sumHoldings([]);
  const extras = stockFor([{ ...next, uses: 1 }], 1, []).fts;
  extras.forEach((plain, id) => {
    const given = link.ft_list.filter(({ contract_id }) => contract_id === id);
    extras.set(id, given.reduce((sum, { amount }) => sum + BigInt(amount), 0n) - plain);
  });
  const extra_ft_amounts = Object.fromEntries([...extras].map(([id, amount]) => [id, `${amount}`]));
  const plainNear = left.reduce((sum, group) => sum + nearOf(group) * BigInt(group.uses), 0n);
  return {
    near: plainNear + BigInt(link.yoctonear) - nearOf(next),
    ...stockFor(left, 1, [{ public_key: link.pk, extra_ft_amounts }]),
  };
}
