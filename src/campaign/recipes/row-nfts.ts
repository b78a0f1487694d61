import type { Client } from "../../client";
import { nullIfRefused } from "../../client/near/query";
import { type NftId, ownedNfts } from "../../client/tokens";
import type { RowProblem } from "../errors";
import { quoted } from "../recipients/problems";

/** Each NFT that a row names must be the funder's, and be named once. */
export async function nftProblems(
  client: Client,
  links: { row: number; nft?: NftId }[],
  accountId: string,
): Promise<RowProblem[]> {
  const problems: RowProblem[] = [];
  const rowsByContract = new Map<string, Map<string, number>>();
  for (const { row, nft } of links) {
    if (!nft) continue;
    const rows = rowsByContract.get(nft.contractId) ?? new Map<string, number>();
    const first = rows.get(nft.tokenId);
    if (first)
      problems.push({ row, code: "BadToken", message: `the NFT ${quoted(nft.tokenId)} is in row ${first} too.` });
    else rowsByContract.set(nft.contractId, rows.set(nft.tokenId, row));
  }
  for (const [contractId, rows] of rowsByContract) {
    const owned = new Set(
      await ownedNfts(client, { contractId, accountId, tokenIds: [...rows.keys()] }).catch(nullIfRefused),
    );
    for (const [tokenId, row] of rows) {
      const message = `${accountId} does not own the NFT ${quoted(tokenId)} of ${contractId}.`;
      if (!owned.has(tokenId)) problems.push({ row, code: "BadToken", message });
    }
  }
  return problems;
}
