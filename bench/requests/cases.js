// The jobs whose requests are counted. Each has a `budget`, and a `run` that does the job through `rpcUrl` and throws
// unless it came out right. What `run` does through `chain` is not counted.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { newCampaign, organiser, savedCampaign } from "../../tests/cli/support.js";
import { TGAS } from "../../tests/support/index.js";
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

export const CASES = [
  { title: "Create 100 links, each with its own amount of a token", budget: 60, run: tokenAmounts },
  { title: "Create 200 links with an NFT each", budget: 200, run: nfts((chain) => chain.deployNft()) },
  { title: "The same with NFTs that burn 25 TGas a call", budget: 200, run: nfts(deploySlowNft) },
];
