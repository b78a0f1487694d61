// Stand-ins for other people's tokens, as hard to deal with as those on public networks.
import { shippedWasm } from "../package-files";
import { mintNft, mintTokens, nameToken, numberedIds } from "./fixture-tokens";
import { type Call, deploy, type World } from "./world";

export const TWIN_TOKENS = {
  slowTokenId: "slow-token.test.near",
  slowNftId: "slow-nft.test.near",
  tokenWithoutBoundsId: "no-bounds.test.near",
} as const;

export const TOKENS_HELD = 1_000_000;
export const NFTS_HELD = 20;

/** What `set_slowness` takes for a plain build to burn 15 TGas in each of an FT's calls, and 25 in an NFT's. */
export const IDLE_LOOKUPS = { ft: 150, nft: 305 };

/** Deploys the three tokens, and gives the organiser some of each. */
export async function addTwinTokens({ organiser, newAccount }: World): Promise<void> {
  const { slowTokenId, slowNftId, tokenWithoutBoundsId } = TWIN_TOKENS;
  const holderId = organiser.signer.accountId;
  const token = (name: string, symbol: string) => [nameToken({ name, symbol }), mintTokens(holderId, TOKENS_HELD)];
  const nfts = numberedIds(NFTS_HELD).map((id) => mintNft(holderId, id, { title: `Slow NFT ${id}` }));
  const slowed = (idle_lookups: number): Call => ["set_slowness", { idle_lookups }];
  const contracts: [accountId: string, wasm: string, calls: Call[]][] = [
    [slowTokenId, "plain/fixtures/ft", [...token("Slow Token", "SLOW"), slowed(IDLE_LOOKUPS.ft)]],
    [slowNftId, "plain/fixtures/nft", [...nfts, slowed(IDLE_LOOKUPS.nft)]],
    [tokenWithoutBoundsId, "fixtures/ft-without-bounds", token("Token Without Bounds", "NOBO")],
  ];
  for (const [accountId, wasm, calls] of contracts) await deploy(await newAccount(accountId), shippedWasm(wasm), calls);
}
