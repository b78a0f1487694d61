// Sending a drop the tokens that its links will give.
import type { AssetData } from "../../contract/wire/index";
import { formatTokenAmount, TGAS } from "../amounts";
import { chunks, mapLimited, VIEWS_AT_ONCE } from "../batches";
import { signerOf, type Client } from "../client";
import { contractPlan, gasFor, viewContract } from "../contract";
import { LinkdropError } from "../errors";
import { callAction, callPlan, type Plan } from "../near/actions";
import type { Outcome } from "../near/outcome";
import { reconcile, type Journal } from "../near/transact";
import { getFtMetadata, getMissingRegistration, getNftOwner } from "../tokens";

export const NFTS_PER_TRANSACTION = 4;
const GAS_PER_NFT = 75n * TGAS;
const GAS_PER_FT_TRANSFER = 100n * TGAS;

/** Token ids by NFT contract. */
export type NftTokenIds = Record<string, readonly string[]>;

export interface Stock {
  fts: Map<string, bigint>;
  nfts: Map<string, number>;
}

/** What `links` unused links will give away, by token contract. */
export function stockFor(assetData: AssetData[], links: number): Stock {
  const stock: Stock = { fts: new Map(), nfts: new Map() };
  for (const { uses, assets } of links > 0 ? assetData : []) {
    for (const asset of assets) {
      if (asset && "ft_contract_id" in asset) {
        const before = stock.fts.get(asset.ft_contract_id) ?? 0n;
        stock.fts.set(asset.ft_contract_id, before + BigInt(asset.ft_amount) * BigInt(uses) * BigInt(links));
      } else if (asset && "nft_contract_id" in asset) {
        stock.nfts.set(asset.nft_contract_id, (stock.nfts.get(asset.nft_contract_id) ?? 0) + uses * links);
      }
    }
  }
  return stock;
}

export const idsOn = (nftTokenIds: NftTokenIds | undefined, contractId: string) =>
  nftTokenIds && Object.hasOwn(nftTokenIds, contractId) ? nftTokenIds[contractId] : undefined;

/** Which tokens leave a funder's wallet is the funder's choice, so they must be named, and exactly enough of them. */
export function checkedNftIds(nftTokenIds: NftTokenIds | undefined, contractId: string, needed: number): string[] {
  const ids = [...new Set(idsOn(nftTokenIds, contractId))];
  if (ids.length === needed) return ids;
  const message = `The links need ${needed} different NFTs of ${contractId}, and nftTokenIds names ${ids.length}.`;
  throw new LinkdropError("InvalidArgument", message, { argument: "nftTokenIds", contractId, needed });
}

function notAccepted(what: string, { receipts, hash }: Outcome): LinkdropError {
  const cause = receipts.find(({ failure }) => failure)?.failure;
  const message = `The drop did not take ${what}. ${cause?.message ?? "The token gave no reason."}`;
  return new LinkdropError("TokensNotAccepted", message, { hash }, { cause });
}

export function registerWithToken(client: Client, contractId: string, journal?: Journal) {
  const missing = () => getMissingRegistration(client, { contractId, accountId: client.contractId });
  return reconcile(client, {
    journal,
    step: `register ${contractId}`,
    async plan() {
      const deposit = await missing();
      if (deposit === 0n) return null;
      return contractPlan(
        client,
        "register_ft_contract",
        { account_id: contractId },
        { deposit, gas: gasFor("createDrop") },
      );
    },
    refusalOf: async (outcome) => ((await missing()) > 0n ? notAccepted(`the token ${contractId}`, outcome) : null),
  });
}

export interface FtTransfer {
  dropId: string;
  contractId: string;
  amount: bigint;
}

export const ftTransferPlan = (client: Client, { dropId, contractId, amount }: FtTransfer): Plan =>
  callPlan(contractId, {
    method: "ft_transfer_call",
    args: { receiver_id: client.contractId, amount, msg: dropId },
    gas: GAS_PER_FT_TRANSFER,
    deposit: 1n,
  });

/** A token answers with the amount that the receiver kept, and the transaction succeeds even when that is nothing. */
export async function ftRefusal(client: Client, { contractId, amount }: FtTransfer, outcome: Outcome) {
  if (outcome.value !== "0") return null;
  return notAccepted(formatTokenAmount(amount, await getFtMetadata(client, { contractId })), outcome);
}

export interface NftTransfer {
  dropId: string;
  contractId: string;
  tokenIds: readonly string[];
  journal?: Journal;
  onSent?: (count: number) => void;
}

/** The tokens that the signer still has to send. Each must be either theirs or in the contract. */
async function unsentNfts(client: Client, contractId: string, tokenIds: readonly string[]): Promise<string[]> {
  const { accountId } = signerOf(client);
  const owners = await mapLimited(tokenIds, VIEWS_AT_ONCE, (tokenId) => getNftOwner(client, { contractId, tokenId }));
  return tokenIds.filter((tokenId, index) => {
    if (owners[index] === accountId || owners[index] === client.contractId) return owners[index] === accountId;
    const message = `${accountId} does not own the NFT ${JSON.stringify(tokenId)} of ${contractId}.`;
    throw new LinkdropError("NotEnoughNfts", message, { contractId, tokenId });
  });
}

/** Sends those of the tokens that are not there yet. Their storage is paid from the funder's balance as they arrive. */
export async function sendNfts(client: Client, { dropId, contractId, tokenIds, journal, onSent }: NftTransfer) {
  const { accountId } = signerOf(client);
  for (const group of chunks(tokenIds, 100)) {
    await reconcile(client, {
      journal,
      step: `nft storage ${contractId} ${group[0]}`,
      async plan() {
        const args = {
          drop_id: dropId,
          account_id: accountId,
          nft_token_ids: await unsentNfts(client, contractId, group),
        };
        if (args.nft_token_ids.length === 0) return null;
        const quote = await viewContract(client, "quote_keys", args);
        const deposit = BigInt(quote.nft_storage) - BigInt(quote.balance);
        return deposit > 0n ? contractPlan(client, "add_to_balance", {}, { deposit }) : null;
      },
    });
    for (const batch of chunks(group, NFTS_PER_TRANSACTION)) {
      await reconcile(client, {
        journal,
        step: `nfts ${contractId} ${batch[0]}`,
        async plan() {
          const actions = (await unsentNfts(client, contractId, batch)).map((tokenId) => {
            const args = { receiver_id: client.contractId, token_id: tokenId, msg: dropId };
            return callAction({ method: "nft_transfer_call", args, gas: GAS_PER_NFT, deposit: 1n });
          });
          return actions.length > 0 ? { receiverId: contractId, actions } : null;
        },
        async refusalOf(outcome) {
          const [returned] = await unsentNfts(client, contractId, batch);
          return returned === undefined ? null : notAccepted(`the NFT ${JSON.stringify(returned)}`, outcome);
        },
      });
      onSent?.(batch.length);
    }
  }
}
