import { mapLimited, VIEWS_AT_ONCE } from "../batches";
import type { Client } from "../client";
import { normalizePublicKey } from "../keys";
import { getAccessKey } from "../near/query";
import { getFtMetadata, getNftMetadata, type FtMetadata, type NftMetadata } from "../tokens";
import { doubtIfCutShort, readTerms, type LinkTerms } from "./terms";

export interface LinkPreview extends LinkTerms {
  fts: { contractId: string; amount: bigint; metadata: FtMetadata | null }[];
  nfts: { contractId: string; tokenId: string; metadata: NftMetadata }[];
}

/**
 * What a link's next use gives and whether it can be claimed, on any NEP-452 contract. Takes what `parseLink` returns,
 * and sends only the public key. A link that is used up throws `UnknownKey`.
 */
export async function previewLink(
  client: Client,
  link: { publicKey: string; contractId?: string; mayBeCutShort?: boolean },
): Promise<LinkPreview> {
  const { publicKey, contractId = client.contractId } = link;
  const terms = await readTerms({ ...client, contractId }, normalizePublicKey(publicKey)).catch(doubtIfCutShort(link));
  const [accessKey, fts, nfts] = await Promise.all([
    terms.isOurs ? getAccessKey(client, { accountId: contractId, publicKey }) : null,
    mapLimited(terms.fts, VIEWS_AT_ONCE, async (ft) => ({ ...ft, metadata: await getFtMetadata(client, ft) })),
    mapLimited(terms.nfts, VIEWS_AT_ONCE, async (nft) => ({ ...nft, metadata: await getNftMetadata(client, nft) })),
  ]);
  return { ...terms, allowance: accessKey?.limits?.allowance ?? terms.allowance, fts, nfts };
}
