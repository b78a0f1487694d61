// Sorts links into as few drops as can hold them.
import { formatNear, formatTokenAmount } from "../../client";
import { CampaignError } from "../errors";
import type { Amounts } from "./amounts";

/** Links whose gifts one drop cannot hold need a drop each, and each drop takes several transactions. */
const MAX_DROPS = 1000;

/** A drop holds the least of its links' amounts, and each link the rest of its own. */
interface Group extends Pick<Amounts, "fts" | "nft"> {
  index: number;
  near: bigint;
  hasNear: boolean;
}

/**
 * Links of one drop can differ in their NEAR if they have one use, and in their amounts of the same tokens if the
 * contract allows it. A drop gives its NFTs to whoever comes first, so a row's own NFT needs a drop of its own.
 */
export function groupLinks(amounts: Amounts[], canDiffer: { near: boolean; fts: boolean }, hasStarter: boolean) {
  const groups = new Map<string, Group>();
  const placed = amounts.map(({ row, near = 0n, fts, nft }) => {
    const tokens = fts.map(({ token, written }) => `${token.contractId} ${canDiffer.fts || written}`).join();
    const key = nft ? `${row}` : `${hasStarter && near === 0n} ${canDiffer.near || near} ${tokens}`;
    const group = groups.get(key) ?? { index: groups.size, near, hasNear: false, fts, nft };
    groups.set(key, group);
    if (near < group.near) group.near = near;
    group.hasNear ||= near > 0n;
    group.fts = group.fts.map((least, index) => (fts[index] && fts[index].units < least.units ? fts[index] : least));
    return { group, near, fts };
  });
  if (groups.size > MAX_DROPS) {
    const message = `The rows have ${groups.size} different amounts or NFTs that need a drop each, and the limit is ${MAX_DROPS}.`;
    throw new CampaignError("TooManyAmounts", `${message} Round them, or split the file.`);
  }
  const links = placed.map(({ group, near, fts }) => {
    const extraFts = fts.flatMap(({ token, units }, index) => {
      const extra = units - (group.fts[index]?.units ?? 0n);
      return extra > 0n ? [{ contractId: token.contractId, amount: formatTokenAmount(extra, token) }] : [];
    });
    const extraNear = near > group.near ? formatNear(near - group.near) : undefined;
    return { drop: group.index, extraNear, extraFts: extraFts.length > 0 ? extraFts : undefined };
  });
  return { groups: [...groups.values()], links };
}
