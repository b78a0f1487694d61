// Whether an operation costs more when the contract holds more, and whether many claims can be in flight at once.
import { actions, near, NEAR, TGAS } from "../../tests/support/index.js";
import { printTable, teraGas } from "./format.js";
import { fillerKeys, seededKeys, startStage } from "./stage.js";

const MANY_LINKS = 100_000;
const MANY_NFTS = 10_000;
const IN_FLIGHT = 1000;
const TOLERANCE = 0.05;

async function addFillers(stage, dropId, count) {
  for (let added = 0; added < count; added += 100) {
    await stage.asFunder("add_keys", { drop_id: dropId, public_keys: fillerKeys(100) }, near(111));
  }
}

/** A view's gas is not in its reply, so it runs as a transaction. */
async function costsWith(stage, dropId) {
  const own = (outcome) => stage.gasOf(outcome).own;
  const [key] = seededKeys(1);
  const adding = await stage.asFunder("add_keys", { drop_id: dropId, public_keys: [key, ...fillerKeys(99)] });
  const page = { drop_id: dropId, from_index: `${(await stage.drops.view("get_key_total_supply")) - 50}` };
  const viewing = await stage.asFunder("get_keys_for_drop", page);
  return [own(await stage.claim(key, { account_id: stage.alice })), own(adding), own(viewing)];
}

async function withManyLinks(stage) {
  const { dropId } = await stage.createDrop([]);
  const few = await costsWith(stage, dropId);
  await addFillers(stage, dropId, MANY_LINKS - 100);
  const many = await costsWith(stage, dropId);
  const titles = ["A claim", "`add_keys` of 100", "A page of 50 links"];
  return titles.map((title, index) => [`${title}: 100 links, then 100,000`, few[index], many[index]]);
}

async function firstClaim(stage, args, stock) {
  const keys = seededKeys(2);
  const { dropId } = await stage.createDrop(keys, args);
  await stock?.(dropId);
  return stage.gasOf(await stage.claim(keys[0], { account_id: stage.alice })).own;
}

async function withNfts(stage, count) {
  const { funder, nft, drops } = stage;
  return firstClaim(stage, { nft: { contract_id: nft } }, async (dropId) => {
    const ids = Array.from({ length: count }, (_, index) => `${dropId}-${`${index}`.padStart(5, "0")}`);
    for (let start = 0; start < count; start += 10) {
      const batch = ids
        .slice(start, start + 10)
        .flatMap((token_id) => [
          actions.call("nft_mint", { receiver_id: funder, token_id }, { gas: 10n * TGAS }),
          actions.call(
            "nft_transfer_call",
            { receiver_id: drops, token_id, msg: dropId },
            { deposit: 1n, gas: 80n * TGAS },
          ),
        ]);
      await funder.transact(nft, batch);
    }
    const stocked = await drops.view("get_nft_supply_for_drop", { drop_id: dropId });
    if (stocked !== count) throw new Error(`Only ${stocked} of ${count} NFTs arrived`);
  });
}

async function withLargeDrops(stage) {
  const uses = (count) => ({ config: { uses_per_key: count }, deposit_per_use: near(0.1) });
  return [
    ["A claim: 2 NFTs in stock, then 10,000", await withNfts(stage, 2), await withNfts(stage, MANY_NFTS)],
    ["A claim: 2 uses, then 1,000", await firstClaim(stage, uses(2)), await firstClaim(stage, uses(1000))],
    [
      "A claim: no metadata, then 100 kB",
      await firstClaim(stage),
      await firstClaim(stage, { metadata: "m".repeat(100_000) }),
    ],
  ];
}

/** Every link is claimed twice, and all of it is sent for one block. Its allowance has room for both purchases. */
async function claimAllAtOnce({ chain, drops, alice, funder }) {
  const keys = seededKeys(IN_FLIGHT);
  const assetData = [{ uses: 1, assets: [{ yoctonear: NEAR }], config: { permissions: "claim" } }];
  await funder.call(drops, "create_drop", { drop_id: "rush", key_data: [], asset_data: assetData }, { deposit: NEAR });
  for (let start = 0; start < IN_FLIGHT; start += 100) {
    const keyData = keys.slice(start, start + 100).map((key) => ({ public_key: key }));
    await funder.call(drops, "add_keys", { drop_id: "rush", key_data: keyData }, { deposit: near(200) });
  }
  const before = await alice.balance();
  const claimOf = (key) => drops.prepareClaim(key, { account_id: alice }, { gas: 20n * TGAS });
  const outcomes = await chain.together([...keys, ...keys].map(claimOf));
  const paid = outcomes.filter(({ value }) => value === true).length;
  const received = (await alice.balance()) - before;
  const blocks = new Set(outcomes.map(({ raw }) => raw.transaction_outcome.block_hash)).size;
  const { solvent } = await drops.view("get_solvency");
  console.log(
    `${outcomes.length} claims of ${IN_FLIGHT} links in ${blocks} block(s): ${paid} paid, ` +
      `${received / NEAR} NEAR arrived, and the contract is ${solvent ? "solvent" : "NOT solvent"}.`,
  );
  return paid === IN_FLIGHT && received === BigInt(IN_FLIGHT) * NEAR && solvent;
}

/** False if a cost grew by more than 5%, or a link was not paid exactly once. */
export async function checkGrowth() {
  const stage = await startStage();
  try {
    const rows = [...(await withManyLinks(stage)), ...(await withLargeDrops(stage))];
    const change = ([, small, large]) => Number(large) / Number(small) - 1;
    printTable(
      ["TGas", "Small", "Large", "Change"],
      rows.map((row) => [row[0], teraGas(row[1]), teraGas(row[2]), `${(change(row) * 100).toFixed(1)}%`]),
    );
    return (await claimAllAtOnce(stage)) && rows.every((row) => change(row) <= TOLERANCE);
  } finally {
    await stage.chain.stop();
  }
}
