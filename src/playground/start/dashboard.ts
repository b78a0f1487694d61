import { LOCALNET } from "../../campaign/localnet";
import type { KeyPair } from "../../client";
import { mintNft, mintTokens, numberedIds } from "../fixture-tokens";
import type { Playground } from "../playground";
import type { SampleWorld } from "../sample-accounts";
import type { FileServer } from "../serve";
import { serveTestDashboard } from "../test-wallet";
import { call } from "../world";
import { landscape } from "./pictures";

const TOKENS_HELD = 100_000;
const NFTS_HELD = 8;

/** Its wallet holds the organiser, who gets tokens and NFTs to give away, and the funder of the sample links. */
export async function startDashboard(
  world: SampleWorld,
  { rpcUrl, pageUrl, keyFor }: Pick<Playground, "rpcUrl" | "pageUrl"> & { keyFor(accountId: string): KeyPair },
): Promise<FileServer> {
  const { accountId: organiserId, contractId, poapId } = LOCALNET;
  const badges = numberedIds(NFTS_HELD).map((id, index) =>
    mintNft(organiserId, id, { title: `Badge ${id}`, media: landscape(index * 45) }),
  );
  await call(world.root, world.tokenId, mintTokens(organiserId, TOKENS_HELD));
  await call(world.root, world.badgesId, ...badges);
  const accounts = [organiserId, world.funder.signer.accountId].map((accountId) => ({
    accountId,
    secretKey: keyFor(accountId).secretKey,
  }));
  return serveTestDashboard({ network: "localnet", rpcUrl, contractId, poapId, claimPageUrl: pageUrl, accounts });
}
