// The calls that set up the sample FT and NFT contracts, on which anyone may mint.
import type { Call } from "./world";

const DECIMALS = 6;

export const nameToken = (metadata: { name: string; symbol: string; icon?: string }): Call => [
  "set_metadata",
  { ...metadata, decimals: DECIMALS },
];

export const mintTokens = (accountId: string, wholeTokens: number): Call => [
  "mint",
  { account_id: accountId, amount: `${wholeTokens * 10 ** DECIMALS}` },
];

export const mintNft = (accountId: string, tokenId: string, metadata: { title: string; media?: string }): Call => [
  "nft_mint",
  { receiver_id: accountId, token_id: tokenId, metadata },
];

export const numberedIds = (count: number): string[] => Array.from({ length: count }, (_, index) => `${index + 1}`);
