// What did not arrive when a use was spent. The contract keeps it for the claiming account until the funder takes it back.
import type { Client } from "../client";
import { viewContract } from "../contract";
import { pages } from "../drops/read";
import { isLinkdropError } from "../errors";
import { dig } from "../json";
import { normalizePublicKey } from "../keys";
import { accountOf, amountOf, countOf, listOf, readCalls, readFts, type LinkCall, type LinkFt } from "./answers";

/** A contract that never stops listing must not keep a page asking. */
const MOST_ENTRIES = 10_000;

export interface Undelivered {
  /** Its place in the contract's list, which changes when another entry is collected. */
  index: number;
  /** The one account that can get it. */
  accountId: string;
  /** The use that left it. */
  use: number;
  fts: LinkFt[];
  /** Any NFT that the drop has of each of these collections. */
  nfts: { contractId: string }[];
  calls: LinkCall[];
  requiredGas: bigint;
  /** If not, the account has to register with the tokens by itself first. */
  paysRegistration: boolean;
}

function readEntry(entry: unknown, index: number): Undelivered {
  const use = countOf(dig(entry, "use")) ?? 1;
  const collections = listOf(dig(entry, "nft_list")).flatMap((nft) => accountOf(dig(nft, "contract_id")) ?? []);
  return {
    index,
    accountId: accountOf(dig(entry, "account_id")) ?? "",
    use,
    fts: readFts(entry, null),
    nfts: collections.map((contractId) => ({ contractId })),
    calls: readCalls(entry, null, use),
    requiredGas: amountOf(dig(entry, "required_gas")) ?? 0n,
    paysRegistration: dig(entry, "pays_registration") === true,
  };
}

/** Takes what `parseLink` returns, and sends only the public key. Empty for a link that is gone, and on other contracts. */
export async function listUndelivered(
  client: Client,
  { publicKey, contractId = client.contractId }: { publicKey: string; contractId?: string },
): Promise<Undelivered[]> {
  const key = normalizePublicKey(publicKey);
  const entries: Undelivered[] = [];
  try {
    for await (const entry of pages((page) =>
      viewContract({ ...client, contractId }, "get_undelivered", { key, ...page }),
    )) {
      if (entries.push(readEntry(entry, entries.length)) === MOST_ENTRIES) break;
    }
    return entries;
  } catch (error) {
    if (isLinkdropError(error, "UnknownKey", "MethodNotFound")) return [];
    throw error;
  }
}
