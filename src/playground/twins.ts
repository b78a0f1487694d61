// Stand-ins for other people's contracts, as hard to deal with as those on public networks.
import { callAction, type Client, deployAction, TGAS, transact } from "../client";
import { LOCALNET } from "../cli/connection";
import { readBytes } from "../cli/files";
import { packageFile } from "../package-files";

export const TWIN_TOKENS = {
  slowTokenId: "slow-token.test.near",
  slowNftId: "slow-nft.test.near",
  tokenWithoutBoundsId: "no-bounds.test.near",
} as const;

export const TOKENS_HELD = 1_000_000;
export const NFTS_HELD = 20;

const DECIMALS = 6;
/** What `set_slowness` takes for a plain build to burn 15 TGas in each of an FT's calls, and 25 in an NFT's. */
export const IDLE_LOOKUPS = { ft: 150, nft: 305 };

type Call = [method: string, args: object];

async function deploy(owner: Client, receiverId: string, wasm: string, calls: Call[] = []): Promise<void> {
  const setUp = calls.map(([method, args]) => callAction({ method, args, gas: 30n * TGAS }));
  const code = readBytes(packageFile("build", `${wasm}.wasm`));
  await transact(owner, { plan: { receiverId, actions: [deployAction(code), ...setUp] } });
}

export const deployTestnetRegistrar = (root: Client, rootId: string): Promise<void> =>
  deploy(root, rootId, "fixtures/registrar");

/** Deploys the three tokens, and gives the organiser some of each. */
export async function deployTwinTokens(newAccount: (accountId: string) => Promise<Client>): Promise<void> {
  const { slowTokenId, slowNftId, tokenWithoutBoundsId } = TWIN_TOKENS;
  const token = (name: string, symbol: string): Call[] => [
    ["set_metadata", { name, symbol, decimals: DECIMALS }],
    ["mint", { account_id: LOCALNET.accountId, amount: `${TOKENS_HELD * 10 ** DECIMALS}` }],
  ];
  const nfts = Array.from({ length: NFTS_HELD }, (_, index): Call => {
    const token_id = `${index + 1}`;
    return ["nft_mint", { receiver_id: LOCALNET.accountId, token_id, metadata: { title: `Slow NFT ${token_id}` } }];
  });
  const slowed = (idle_lookups: number): Call => ["set_slowness", { idle_lookups }];
  const contracts: [accountId: string, wasm: string, calls: Call[]][] = [
    [slowTokenId, "plain/fixtures/ft", [...token("Slow Token", "SLOW"), slowed(IDLE_LOOKUPS.ft)]],
    [slowNftId, "plain/fixtures/nft", [...nfts, slowed(IDLE_LOOKUPS.nft)]],
    [tokenWithoutBoundsId, "fixtures/ft-without-bounds", token("Token Without Bounds", "NOBO")],
  ];
  for (const [accountId, wasm, calls] of contracts) await deploy(await newAccount(accountId), accountId, wasm, calls);
}
