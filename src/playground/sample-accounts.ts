// The people and contracts that the demo and `npm start` add to the world.
import type { DropSpec } from "../client";
import { shippedWasm } from "../package-files";
import { mintTokens, nameToken } from "./fixture-tokens";
import { type Actor, type Call, deploy, type World } from "./world";

export interface SampleWorld extends World {
  /** It holds 100 NEAR and 1,000 DEMO. */
  funder: Actor;
  aliceId: string;
  tokenId: string;
  badgesId: string;
  guestBookId: string;
}

export async function addSampleAccounts(world: World, tokenIcon?: string): Promise<SampleWorld> {
  const account = (name: string) => world.newAccount(`${name}.${world.root.signer.accountId}`);
  const contract = async (name: string, fixture: string, calls?: Call[]) =>
    deploy(await account(name), shippedWasm(`fixtures/${fixture}`), calls);

  const funder = await account("funder");
  return {
    ...world,
    funder,
    aliceId: (await account("alice")).signer.accountId,
    tokenId: await contract("token", "ft", [
      nameToken({ name: "Demo Token", symbol: "DEMO", icon: tokenIcon }),
      mintTokens(funder.signer.accountId, 1000),
    ]),
    badgesId: await contract("badges", "nft"),
    guestBookId: await contract("guest-book", "recorder"),
  };
}

/** A drop with every kind of asset: NEAR, tokens, a badge, and a call that signs the guest book. */
export const giftOfEverything = (world: SampleWorld, near: string, tokens: string): DropSpec => ({
  near,
  fts: [{ contractId: world.tokenId, amount: tokens }],
  nfts: [{ contractId: world.badgesId }],
  calls: [
    {
      receiverId: world.guestBookId,
      method: "sign_guestbook",
      args: { text: "Hello!" },
      inject: { accountId: "guest_id" },
    },
  ],
});
