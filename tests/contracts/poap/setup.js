import { POAP_MINT_FIELDS } from "../../../src/contracts/poap/wire.ts";
import { near } from "../../support/index.js";

/** Deploys a collection that the chain's root owns, with `minter` approved, and gives shortcuts for it. */
export async function deployPoap(chain, minter, options) {
  const poap = await chain.deployPoap(minter, options);
  let lastMintId = 1_000_000_000;

  /** A new funder with a series of their own. */
  async function newSeries({ metadata = { title: "Meetup" }, royalty } = {}) {
    const [funder, mintId] = [await chain.createAccount(), `${++lastMintId}`];
    const args = { mint_id: Number(mintId), metadata, royalty };
    const { value: seriesId } = await funder.call(poap, "create_series", args, { deposit: near("0.5") });
    return { funder, mintId, seriesId };
  }

  /** The call that a linkdrop makes, with `changes` to its arguments. */
  function mint({ funder, mintId }, receiver, changes = {}, options = {}) {
    const args = {
      mint_id: mintId,
      receiver_id: receiver,
      funder_id: funder,
      keypom_args: POAP_MINT_FIELDS,
      ...changes,
    };
    return minter.tryCall(poap, "nft_mint", args, { deposit: near("0.1"), ...options });
  }

  const ownerOf = async (tokenId) => (await poap.view("nft_token", { token_id: tokenId }))?.owner_id;
  const supplyOf = ({ seriesId }) => poap.view("nft_supply_for_series", { series_id: seriesId });
  /** What the contract holds beyond the stake for its storage. */
  const freeBalance = async () => (await poap.balance()) - BigInt(await poap.storageUsage()) * 10n ** 19n;

  return { poap, newSeries, mint, ownerOf, supplyOf, freeBalance };
}
