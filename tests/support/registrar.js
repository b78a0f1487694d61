import { actions } from "./account.js";

/**
 * Makes the chain's root account a registrar like testnet's, for `chain.deployLinkdrop(name, { root: chain.root })`.
 * Without `root`, that would put the linkdrop contract back in its place.
 */
export async function installTestnetRegistrar(chain) {
  await chain.root.transact(chain.root, [actions.deploy("fixtures/registrar")]);
}
