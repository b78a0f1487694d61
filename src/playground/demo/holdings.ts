import {
  formatNear,
  formatTokenAmount,
  getAccount,
  getFtBalance,
  getFtMetadata,
  getNftMetadata,
  listNfts,
  view,
} from "../../client/index";
import type { SampleWorld } from "../sample-accounts";

export const nearOf = async ({ visitor }: SampleWorld, accountId: string) =>
  (await getAccount(visitor, { accountId }))?.balance ?? 0n;

/** Asks the chain and the tokens, not the linkdrop contract, so this is what really arrived. */
export async function describeHoldings(world: SampleWorld, accountId: string): Promise<string> {
  const { visitor, tokenId, badgesId, guestBookId } = world;
  const near = formatNear(await nearOf(world, accountId), { places: 5 });
  const tokens = formatTokenAmount(
    await getFtBalance(visitor, { contractId: tokenId, accountId }),
    await getFtMetadata(visitor, { contractId: tokenId }),
  );
  const badgeIds = await listNfts(visitor, { contractId: badgesId, accountId });
  const badges = await Promise.all(
    badgeIds.map((id) => getNftMetadata(visitor, { contractId: badgesId, tokenId: id })),
  );
  const calls = await view<{ args: string }[]>(visitor, { contractId: guestBookId, method: "get_calls" });
  const hasSigned = calls.some(({ args }) => (JSON.parse(args) as { guest_id?: string }).guest_id === accountId);
  return [
    near,
    tokens,
    badges.map(({ title }) => `NFT "${title}"`).join(", ") || "no NFT",
    hasSigned ? "an entry in the guest book" : "no entry in the guest book",
  ].join(", ");
}
