import { startChain } from "./chain.js";

/** The usual contracts, by the names that tests give them. */
const CONTRACTS = {
  drops: (chain) => chain.deployLinkdrop(),
  ft: (chain) => chain.deployFt(),
  otherFt: (chain) => chain.deployFt("other-ft"),
  nft: (chain) => chain.deployNft(),
  recorder: (chain) => chain.deployRecorder(),
  app: (chain) => chain.deployRecorder("app"),
  rogue: (chain) => chain.deployRogue(),
};

/**
 * As in `const { chain, drops, alice } = await startChainWith("drops", "alice")`. A name that is no usual contract gets
 * a plain account.
 */
export async function startChainWith(...names) {
  const chain = await startChain();
  const add = async (name) => [name, await (CONTRACTS[name]?.(chain) ?? chain.createAccount(name))];
  return { chain, ...Object.fromEntries(await Promise.all(names.map(add))) };
}
