// What a refund would bring back, for people to see before they agree.
import { type Client, type DropInfo, formatTokenAmount, getFtMetadata, listLinks } from "../client";
import { type Holdings, holdingsOfLink, stockOf, sumHoldings } from "../client/drops/holdings";
import { mapKeyInfos } from "../client/drops/read";
import { nullIfRefused } from "../client/near/query";
import { counted, holdingText } from "./words";

export async function holdingsOfLinks(client: Client, drop: DropInfo, publicKeys: string[]): Promise<Holdings> {
  const { drop_id } = drop;
  return sumHoldings(
    await mapKeyInfos(client, publicKeys, (link) => (link?.drop_id === drop_id ? holdingsOfLink(drop, link) : null)),
  );
}

/** All of a drop's tokens, and the NEAR of its live links, or of the first `mostLinks` of them. It needs no file. */
export async function holdingsOfDrop(client: Client, drop: DropInfo, mostLinks = Infinity): Promise<Holdings> {
  let [near, linksLeft] = [0n, Math.min(drop.key_count, mostLinks)];
  for await (const link of linksLeft > 0 ? listLinks(client, { dropId: drop.drop_id }) : []) {
    near += holdingsOfLink(drop, link).near;
    if (--linksLeft === 0) break;
  }
  return sumHoldings([{ near, ...stockOf(drop) }]);
}

/** A token that has stopped answering must not stand in the way of a refund. */
export async function ftText(client: Client, { contractId, amount }: { contractId: string; amount: bigint }) {
  const metadata = await getFtMetadata(client, { contractId }).catch(nullIfRefused);
  return metadata ? formatTokenAmount(amount, metadata) : `${amount} units of ${contractId}`;
}

/** Gives holdings as plain data, and as text such as "2.5 NEAR, 10 USDC, 3 NFTs of art.near". */
export async function describeHoldings(client: Client, holdings: Holdings) {
  const { near } = holdings;
  const fts = [...holdings.fts].map(([contractId, amount]) => ({ contractId, amount }));
  const nfts = [...holdings.nfts].map(([contractId, count]) => ({ contractId, count }));
  const parts = [
    ...(near > 0n ? [holdingText(near)] : []),
    ...(await Promise.all(fts.map((ft) => ftText(client, ft)))),
    ...nfts.map(({ contractId, count }) => `${counted(count, "NFT")} of ${contractId}`),
  ];
  return { holds: { near, fts, nfts }, text: parts.join(", ") || "no gifts" };
}
