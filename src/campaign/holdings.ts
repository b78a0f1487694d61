// What a refund would bring back, for people to see before they agree.
import {
  type Client,
  type DropInfo,
  formatTokenAmount,
  getFtMetadata,
  listLinks,
  listUndelivered,
  type RefundedTokens,
  viewContract,
} from "../client";
import { mapLimited, VIEWS_AT_ONCE } from "../client/batches";
import { type Holdings, holdingsOfLink, stockOf, sumHoldings } from "../client/drops/holdings";
import { mapKeyInfos } from "../client/drops/read";
import { nullOn } from "../client/errors";
import { nullIfRefused } from "../client/near/query";
import { counted, holdingText, listed } from "./words";

/** What the links' remaining uses give. */
export async function holdingsOfLinks(client: Client, drop: DropInfo, publicKeys: string[]): Promise<Holdings> {
  const abridged: string[] = [];
  const all = await mapKeyInfos(client, publicKeys, (link) => {
    if (link?.drop_id !== drop.drop_id) return null;
    if (link.abridged) abridged.push(link.pk);
    return link.abridged ? null : holdingsOfLink(drop, link);
  });
  // A list leaves out the tokens of a link with long calls.
  for (const key of abridged) {
    const link = await viewContract(client, "get_key_information", { key }).catch(nullOn("UnknownKey"));
    all.push(link && holdingsOfLink(drop, link));
  }
  return sumHoldings(all);
}

/** The tokens that the links keep for earlier claimers. */
export async function undeliveredOfLinks(client: Client, publicKeys: string[]): Promise<Holdings> {
  const entries = await mapLimited(publicKeys, VIEWS_AT_ONCE, (publicKey) => listUndelivered(client, { publicKey }));
  const nothing = sumHoldings([]);
  return sumHoldings(
    entries
      .flat()
      .flatMap(({ fts, nfts }) => [
        ...fts.map(({ contractId, amount }) => ({ ...nothing, fts: new Map([[contractId, amount]]) })),
        ...nfts.map(({ contractId }) => ({ ...nothing, nfts: new Map([[contractId, 1]]) })),
      ]),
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

export async function tokenTexts(client: Client, { fts, nfts }: RefundedTokens): Promise<string[]> {
  return [
    ...(await Promise.all(fts.map((ft) => ftText(client, ft)))),
    ...nfts.map(
      ({ contractId, tokenIds }) => `${counted(tokenIds.length, "NFT")} of ${contractId} (${listed(tokenIds)})`,
    ),
  ];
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
