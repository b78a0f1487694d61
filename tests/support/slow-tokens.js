// Tokens that are as hard to deal with as those on public networks. tests/fixtures/slow-tokens.test.js measures them.
import { IDLE_LOOKUPS } from "../../src/playground/twins.ts";
import { actions } from "./account.js";
import { Ft, Nft } from "./contracts.js";

/** Gives an FT or an NFT of the tests the slow code. It keeps its balances. */
export async function slowDown(token) {
  const kind = token instanceof Ft ? "ft" : "nft";
  const slowness = actions.call("set_slowness", { idle_lookups: IDLE_LOOKUPS[kind] });
  await token.transact(token, [actions.deploy(`plain/fixtures/${kind}`), slowness]);
  return token;
}

/** Burns 10 to 13 TGas in each call, views included, as a token from a stock near-sdk-js build does. */
export const deployStockFt = (chain, name = "stock-ft") => chain.deploy(name, "plain/fixtures/ft", { as: Ft });

export const deployStockNft = (chain, name = "stock-nft") => chain.deploy(name, "plain/fixtures/nft", { as: Nft });

/** Burns at least 15 TGas in each call. */
export const deploySlowFt = async (chain, name = "slow-ft") => slowDown(await chain.deployFt(name));

/** Burns at least 25 TGas in each call. */
export const deploySlowNft = async (chain, name = "slow-nft") => slowDown(await chain.deployNft(name));

/** Registration costs 0.00125 NEAR, and there is no `storage_balance_bounds` to say so. */
export const deployFtWithoutBounds = (chain, name = "boundless-ft") =>
  chain.deploy(name, "fixtures/ft-without-bounds", { as: Ft });
