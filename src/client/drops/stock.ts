// The tokens that a drop's links will give, and sending it the fungible ones.
import type { AssetData, KeyData } from "../../contracts/linkdrop/wire/index";
import { formatTokenAmount, TGAS } from "../amounts";
import type { Client } from "../client";
import { gasFor } from "../contract";
import { LinkdropError } from "../errors";
import { callPlan, type Plan } from "../near/actions";
import type { Outcome } from "../near/outcome";
import { reconcile, type Journal } from "../near/transact";
import { getFtMetadata, getRegistration } from "../tokens";
import type { FtTerms } from "./fts";

/** The token keeps what it needs, and hands the rest to the contract's hook. */
export const GAS_FOR_ONE_TRANSFER = 300n * TGAS;

/** Token ids by NFT contract. */
export type NftTokenIds = Record<string, readonly string[]>;

export interface Stock {
  fts: Map<string, bigint>;
  nfts: Map<string, number>;
}

/** What `links` unused links will give away, by token contract, with the extra amounts of `keys`. */
export function stockFor(assetData: AssetData[], links: number, keys: KeyData[]): Stock {
  const stock: Stock = { fts: new Map(), nfts: new Map() };
  const addFt = (id: string, amount: bigint) => stock.fts.set(id, (stock.fts.get(id) ?? 0n) + amount);
  const extras = new Map<string, bigint>();
  for (const [id, amount] of keys.flatMap((key) => Object.entries(key.extra_ft_amounts ?? {}))) {
    extras.set(id, (extras.get(id) ?? 0n) + BigInt(amount));
  }
  for (const { uses, assets } of links > 0 ? assetData : []) {
    const given = new Set<string>();
    for (const asset of assets) {
      if (asset && "ft_contract_id" in asset) {
        addFt(asset.ft_contract_id, BigInt(asset.ft_amount) * BigInt(uses) * BigInt(links));
        given.add(asset.ft_contract_id);
      } else if (asset && "nft_contract_id" in asset) {
        stock.nfts.set(asset.nft_contract_id, (stock.nfts.get(asset.nft_contract_id) ?? 0) + uses * links);
      }
    }
    for (const id of given) addFt(id, (extras.get(id) ?? 0n) * BigInt(uses));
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

export function notAccepted(what: string, { receipts, hash }: Outcome): LinkdropError {
  const cause = receipts.find(({ failure }) => failure)?.failure;
  const message = `The drop did not take ${what}. ${cause?.message ?? "The token gave no reason."}`;
  return new LinkdropError("TokensNotAccepted", message, { hash }, { cause });
}

/** The funder pays the token itself, so whatever the token does not need goes straight back to them. */
export async function registerWithToken(client: Client, contractId: string, terms?: FtTerms, journal?: Journal) {
  if (!terms?.needsRegistering) return;
  await reconcile(client, {
    journal,
    step: `register ${contractId}`,
    async plan() {
      if ((await getRegistration(client, { contractId, accountId: client.contractId }))?.isRegistered) return null;
      const args = { account_id: client.contractId, registration_only: true };
      return callPlan(contractId, {
        method: "storage_deposit",
        args,
        gas: gasFor("other"),
        deposit: terms.registrationCost,
      });
    },
  });
}

export interface FtTransfer {
  /** Names the drop. */
  msg: string;
  contractId: string;
  amount: bigint;
}

export const ftTransferPlan = (client: Client, { msg, contractId, amount }: FtTransfer): Plan =>
  callPlan(contractId, {
    method: "ft_transfer_call",
    args: { receiver_id: client.contractId, amount, msg },
    gas: GAS_FOR_ONE_TRANSFER,
    deposit: 1n,
  });

/** A token answers with the amount that the receiver kept, and the transaction succeeds even when that is nothing. */
export async function ftRefusal(client: Client, { contractId, amount }: FtTransfer, outcome: Outcome) {
  if (outcome.value !== "0") return null;
  return notAccepted(formatTokenAmount(amount, await getFtMetadata(client, { contractId })), outcome);
}
