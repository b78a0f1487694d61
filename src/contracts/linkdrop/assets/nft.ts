import { NearPromise } from "near-sdk-js";
import { asObject, isGiven } from "../../shared/args";
import { type Ggas, storageCost } from "../../shared/context";
import { type ByteString, stringifyJson, utf8Decode } from "../../shared/native";
import { withCall } from "../../shared/promises";
import { asOtherAccount } from "../amounts";
import { promiseSucceeded } from "../callbacks";
import { ATTACHED, FEE, WORK } from "../gas";
import { balanceOf, IN_FLIGHT, move, payForStorage, refundStorage } from "../ledger/ledger";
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

/** The NEAR that staked a token's place is in flight for as long as the token is, or it would pass for spare. */
export function takeToken(key: ByteString, slot: number): ByteString {
  const tokenId = takeTokenAt(key, slot);
  putStorageInFlight(tokenId);
  return tokenId;
}

/** The callbacks of the first release do this themselves, since it took tokens without it. */
export function putStorageInFlight(tokenId: ByteString): void {
  refundStorage(IN_FLIGHT, tokenBytes(tokenId), TOKEN_HEADROOM_BYTES);
}

export function refundTokenStorage(funder: string, tokenId: ByteString): void {
  move(IN_FLIGHT, balanceOf(funder), storageCost(tokenBytes(tokenId)));
}

export function putTokenBack(key: ByteString, tokenId: ByteString, where: "top" | "bottom"): void {
  payForStorage(IN_FLIGHT, tokenBytes(tokenId), TOKEN_HEADROOM_BYTES);
  addToken(key, tokenId, where);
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
      nft.tokenId = takeToken(key, Number(pools.require(key).stock) - 1);
      nft.hasStorageInFlight = true;
    },
    send: (nft, { accountId }) =>
      withNftTransfer(NearPromise.new(nft.contract), accountId, nft.tokenId, (nft.gas ||= ATTACHED.nftTransfer)),
    readResult({ tokenId, hasStorageInFlight }, { funder }, resultIndex) {
      if (!promiseSucceeded(resultIndex)) return "returned";
      if (!hasStorageInFlight) putStorageInFlight(tokenId);
      refundTokenStorage(funder, tokenId);
      return "delivered";
    },
    settle({ pool, tokenId, status, wasRefused, hasStorageInFlight }, { dropNumber }) {
      if (status !== "returned") return;
      if (!hasStorageInFlight) putStorageInFlight(tokenId);
      // A token that will not move must not be the next one's too.
      putTokenBack(poolKey(dropNumber, pool), tokenId, wasRefused ? "bottom" : "top");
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
