// Counts the requests that `linkdrop status` takes to find who claimed, on ten shards and a day of blocks.
import { copyFileSync } from "node:fs";
import { claimLink, createClient } from "../src/client/index.ts";
import { newCampaign, organiser, savedCampaign } from "../tests/cli/support.js";
import { startChain } from "../tests/support/index.js";

const CLAIMS = 20;
const BLOCKS_BETWEEN_CLAIMS = 7200;
const PRUNED = { keptBlocks: 5.5 * BLOCKS_BETWEEN_CLAIMS };

const chain = await startChain();
const [drops, funder] = await Promise.all([chain.deployLinkdrop(), chain.createAccount("funder")]);
await chain.harden({ seed: 1, blockMs: 20 });
const { succeed } = organiser({ rpcUrl: chain.rpcUrl, contract: drops, account: funder });
const original = newCampaign();
await succeed("create", original, "--count", CLAIMS, "--near", 1, "--yes");
for (const link of savedCampaign(original).links) {
  await claimLink(createClient({ contractId: drops.id, rpcUrl: chain.rpcUrl }), { ...link, accountId: funder.id });
  await chain.provider.fastForward(BLOCKS_BETWEEN_CLAIMS);
}

async function measure(settings, { usesService }) {
  const pool = await chain.startPool({ lagBlocks: 0, lossRate: 0, badGatewayRate: 0, ...settings });
  const name = newCampaign();
  copyFileSync(`${original}.campaign.json`, `${name}.campaign.json`);
  const source = usesService ? ["--history", pool.historyUrl] : [];
  const { links } = await succeed("status", name, "--claimers", "--rpc", pool.url, ...source);
  return {
    found: links.filter(({ claimedBy }) => claimedBy.length > 0).length,
    requests: (await pool.requests()).length,
  };
}

console.table({
  Blocks: await measure({}, { usesService: false }),
  "Blocks, pruned": await measure(PRUNED, { usesService: false }),
  "History service, pruned": await measure(PRUNED, { usesService: true }),
});
await chain.stop();
