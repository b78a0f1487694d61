import { NearPromise } from "near-sdk-js";
import { asObject, isGiven } from "../../shared/args";
import type { Ggas } from "../../shared/context";
import { type ByteString, stringifyJson, utf8Decode } from "../../shared/native";
import { withCall } from "../../shared/promises";
import { asOtherAccount } from "../amounts";
import { promiseSucceeded } from "../callbacks";
import { ATTACHED, FEE, WORK } from "../gas";
import { balanceOf, refundStorage } from "../ledger/ledger";
import { ASSET, type Asset } from "../state/assets";
import { addToken, poolKey, pools, takeTokenAt, TOKEN_HEADROOM_BYTES, tokenAt, tokenBytes } from "../state/pools";
import { LIMITS } from "../wire";
import type { AssetKind } from "./kind";
import { prepareToken, tokenGasBurnt } from "./tokens";

export function newNft(contract: string): Asset {
  return { ...ASSET, kind: "nft", contract, amount: 1n };
}

export function tokenIdText(tokenId: ByteString): string {
  return utf8Decode(tokenId) ?? "";
}

/** The token that this asset would take next, or null if the stock does not reach. The top one leaves first. */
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
  refundStorage(balanceOf(funder), tokenBytes(tokenId), TOKEN_HEADROOM_BYTES);
}

export const nftAsset: AssetKind = {
  name: "nft",
  stock: "nft",
  read(value, name) {
    const contract = asObject(value, name).nft_contract_id;
    return isGiven(contract) ? [newNft(asOtherAccount(contract, `${name}.nft_contract_id`))] : null;
  },
  write: ({ contract }) => ({ nft_contract_id: contract }),
  delivery: {
    prepare: prepareToken,
    take(nft, { dropNumber }) {
      const key = poolKey(dropNumber, nft.pool);
      nft.tokenId = takeTokenAt(key, Number(pools.require(key).stock) - 1);
    },
    send: (nft, { accountId }) =>
      withNftTransfer(NearPromise.new(nft.contract), accountId, nft.tokenId, (nft.gas ||= ATTACHED.nftTransfer)),
    readResult({ tokenId }, { funder }, resultIndex) {
      if (!promiseSucceeded(resultIndex)) return "returned";
      refundTokenStorage(funder, tokenId);
      return "delivered";
    },
    settle({ pool, tokenId, status, wasRefused }, { dropNumber }) {
      // A token that will not move must not be the next one's too.
      if (status === "returned") addToken(poolKey(dropNumber, pool), tokenId, wasRefused ? "bottom" : "top");
    },
    toEvent: ({ contract, tokenId }) => ({ nft_contract_id: contract, token_id: tokenIdText(tokenId) }),

    gasToPrepare: () => WORK.prepareAsset,
    mostAddedBytes: () => LIMITS.tokenIdBytes,
    callsToSend: () => 1,
    gasToSend: ({ gas }) => WORK.sendAsset + FEE.call + (gas || ATTACHED.nftTransfer),
    gasBurnt: tokenGasBurnt,
    gasWeight: 7,
  },
};
