import { startFaultyNode } from "../client/faulty-node.js";
import { startChain } from "../support/index.js";
import { newCampaign, organiser, savedLinks } from "./support.js";

/**
 * Starts what most tests of the command share: a chain with the contract, a guest, and a funder whose command talks to
 * it through a node that can be made to fail.
 */
export async function startSetting(funderOptions) {
  const chain = await startChain();
  const [drops, funder, guest, node] = await Promise.all([
    chain.deployLinkdrop(),
    chain.createAccount("funder", funderOptions),
    chain.createAccount("guest"),
    startFaultyNode(chain.rpcUrl),
  ]);
  const command = organiser({ rpcUrl: node.url, contract: drops, account: funder });

  async function created(...flags) {
    const name = newCampaign();
    const result = await command.succeed("create", name, "--yes", ...flags);
    return { name, result, urls: savedLinks(name).map(({ link }) => link) };
  }
  const stop = () => Promise.all([node.stop(), chain.stop()]);
  return { chain, drops, funder, guest, node, ...command, created, stop };
}
