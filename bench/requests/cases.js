// The jobs whose requests are counted. Each has a `budget` or a rate `limit`, and a `run` that does the job through `rpcUrl` and throws
// unless it came out right. What `run` does through `chain` is not counted.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { createClient, parseLink } from "../../src/client/index.ts";
import { readLink } from "../../src/web/claim/read-link.ts";
import { newCampaign, organiser, savedCampaign, savedLinks } from "../../tests/cli/support.js";
import { near, TGAS } from "../../tests/support/index.js";
import { deploySlowNft } from "../../tests/support/slow-tokens.js";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

async function create({ drops, funder, rpcUrl }, name, ...flags) {
  const { succeed } = organiser({ rpcUrl, contract: drops, account: funder });
  const { dropIds } = await succeed("create", name, ...flags, "--yes");
  return drops.view("get_drop_information", { drop_id: dropIds[0] });
}

async function tokenAmounts(stage) {
  const { chain, drops, funder } = stage;
  const ft = await chain.deployFt();
  await ft.mint(funder, 10n ** 12n);
  const name = newCampaign();
  writeFileSync(`${name}.csv`, `Name,Amount\n${times(100, (row) => `Guest ${row},${row + 1}\n`).join("")}`);
  const drop = await create(stage, name, "--recipients", `${name}.csv`, "--ft", ft.id);

  const keys = savedCampaign(name).links.map(({ publicKey }) => publicKey);
  const links = await drops.view("get_key_information_batch", { keys });
  const expected = times(100, (row) => `${row + 1}000000`);
  assert.deepEqual(
    links.map(({ ft_list }) => ft_list[0].amount),
    expected,
  );
  assert.equal(drop.ft_asset_data[0].balance_avail, "5050000000");
}

const nfts = (deploy) => async (stage) => {
  const { chain, funder } = stage;
  const nft = await deploy(chain);
  const mint = () => funder.prepare(nft, "nft_mint", { receiver_id: funder }, { gas: 30n * TGAS });
  await chain.together(times(200, mint));
  const drop = await create(stage, newCampaign(), "--count", 200, "--nft", nft.id);
  assert.deepEqual([drop.key_count, drop.nft_asset_data[0].token_count], [200, 200]);
};

/** The claim page's own reading of a link, without a browser. */
async function offer({ chain, drops, funder, rpcUrl }) {
  const [ft, nft] = await Promise.all([chain.deployFt(), chain.deployNft()]);
  await Promise.all([ft.mint(funder, 10n ** 6n), nft.mint(funder, "1")]);
  const name = newCampaign();
  const gifts = ["--near", 1, "--ft", `${ft.id}:1`, "--nft", nft.id];
  await create({ drops, funder, rpcUrl: chain.rpcUrl }, name, "--count", 1, ...gifts);
  const client = createClient({ rpcUrl, contractId: drops.id });
  const link = parseLink(savedLinks(name)[0].link);
  const { offer } = await readLink({ client, link, config: { network: "localnet" }, memory: { read: () => ({}) } });
  assert.equal(offer.items.length, 3);
}

async function createAndRefund({ chain, drops, funder, rpcUrl }) {
  const [name, before] = [newCampaign(), await funder.balance()];
  assert.equal((await create({ drops, funder, rpcUrl }, name, "--count", 1000, "--near", 0.1)).key_count, 1000);
  const { succeed } = organiser({ rpcUrl, contract: drops, account: funder });
  assert.equal((await succeed("refund", name, "--yes")).links, 1000);
  // On timed blocks, the unused gas of the last transaction comes back late.
  if (chain.transactions.isTimed) await chain.waitBlocks(10);
  assert.ok(before - (await funder.balance()) < near(0.2), "Only gas is spent.");
}

export const CASES = [
  { title: "Create 100 links, each with its own amount of a token", budget: 60, run: tokenAmounts },
  { title: "Create 200 links with an NFT each", budget: 200, run: nfts((chain) => chain.deployNft()) },
  { title: "The same with NFTs that burn 25 TGas a call", budget: 200, run: nfts(deploySlowNft) },
  { title: "Show an offer of NEAR, a token and an NFT on the claim page", budget: 3, run: offer },
  {
    title: "Create and refund 1,000 links with NEAR, at 50 requests a minute",
    limit: { requestsPerMinute: 50 },
    run: createAndRefund,
  },
];
