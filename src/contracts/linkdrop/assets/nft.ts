import { NearPromise } from "near-sdk-js";
import { asObject, isGiven } from "../../shared/args";
import type { Ggas } from "../../shared/context";
import { type ByteString, stringifyJson, utf8Decode } from "../../shared/native";
import { withCall } from "../../shared/promises";
import { promiseSucceeded } from "../callbacks";
import { LinkdropError } from "../errors";
import { ATTACHED, FEE, WORK } from "../gas";
import { credit } from "../ledger/balances";
import { releaseStorage } from "../ledger/spare";
import { asOtherAccount } from "../amounts";
import { addToken, poolKey, pools, removeTokenAt, TOKEN_HEADROOM_BYTES, tokenAt, tokenBytes } from "../state/pools";
import { LIMITS } from "../wire";
import { ASSET, type Asset, type AssetKind } from "./kind";
import { giveLeastGas, tokenGasBurnt } from "./token-gas";

export function newNft(contract: string): Asset {
  return { ...ASSET, kind: "nft", contract, amount: 1n };
}

export function tokenIdText(tokenId: ByteString): string {
  return utf8Decode(tokenId) ?? "";
}

/** The token that this asset would take next, or null if the stock does not reach. The newest leaves first. */
export function nextToken({ pool, takenBefore }: Asset, dropNumber: number): ByteString | null {
  const key = poolKey(dropNumber, pool);
  const slot = Number(pools.require(key).stock - takenBefore) - 1;
  return slot < 0 ? null : tokenAt(key, slot);
}

export function withNftTransfer(promise: NearPromise, receiver: string, tokenId: ByteString, gas: Ggas): NearPromise {
  const args = `{"receiver_id":"${receiver}","token_id":${stringifyJson(tokenIdText(tokenId))}}`;
  return withCall(promise, "nft_transfer", args, 1n, gas);
}

/** A token's place in the stock stays paid for until the token has left for good. */
export function refundTokenStorage(funder: string, tokenId: ByteString): void {
  credit(funder, releaseStorage(tokenBytes(tokenId), TOKEN_HEADROOM_BYTES));
}

export const nftAsset: AssetKind = {
  name: "nft",
  stock: "nft",
  read(value, name) {
    const contract = asObject(value, name).nft_contract_id;
    return isGiven(contract) ? [newNft(asOtherAccount(contract, `${name}.nft_contract_id`))] : null;
  },
  write: ({ contract }) => ({ nft_contract_id: contract }),
  carrier: {
    goesInTurn: false,
    takesUserArgs: false,
    gasWeight: 7,
    gasToPrepare: () => WORK.prepareAsset,
    gasToAsk: () => 0,
    growth: () => LIMITS.tokenIdBytes,
    callsToSend: () => 1,
    gasToSend: ({ gas }) => WORK.sendParcel + FEE.call + (gas || ATTACHED.nftTransfer),

    prepare(parcel, { dropNumber }) {
      const { stock, gas } = pools.require(poolKey(dropNumber, parcel.pool));
      const tokenId = nextToken(parcel, dropNumber);
      if (tokenId === null) {
        throw new LinkdropError("OutOfStock", {
          contract_id: parcel.contract,
          needed: `${parcel.takenBefore + 1n}`,
          available: `${stock}`,
        });
      }
      parcel.tokenId = tokenId;
      giveLeastGas(parcel, ATTACHED.nftTransfer, gas);
    },
    take({ pool }, dropNumber) {
      const key = poolKey(dropNumber, pool);
      removeTokenAt(key, Number(pools.require(key).stock) - 1);
    },
    putBack: ({ pool, tokenId }, dropNumber) => addToken(poolKey(dropNumber, pool), tokenId),

    send: (parcel, { accountId }) =>
      withNftTransfer(
        NearPromise.new(parcel.contract),
        accountId,
        parcel.tokenId,
        (parcel.gas ||= ATTACHED.nftTransfer),
      ),
    gasBurnt: tokenGasBurnt,
    judge({ tokenId }, resultIndex, { funder }) {
      if (!promiseSucceeded(resultIndex)) return "returned";
      refundTokenStorage(funder, tokenId);
      return "delivered";
    },
    report: ({ contract, tokenId }) => ({ nft_contract_id: contract, token_id: tokenIdText(tokenId) }),
  },
};
