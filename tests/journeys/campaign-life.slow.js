// A campaign's whole life on the harsh twins, killed and restored at random. SEEDS=4-40 runs other seeds.
import test from "ava";
import * as kit from "../../src/campaign/index.ts";
import { catchUp, claimLink, listDrops, withdrawBalance } from "../../src/client/index.ts";
import { getKeyInfos } from "../../src/client/drops/read.ts";
import { Dice } from "../../tools/localnet/node/dice.ts";
import { BLOCK_MS, clientFor, retryAtBlockPace } from "../client/clients.js";
import { actions } from "../support/account.js";
import { NEAR, near, startChain } from "../support/index.js";
import { newKey } from "../support/keys.js";
import { deploySlowFt, deploySlowNft } from "../support/slow-tokens.js";
import { campaignOn, KILLED, runKillable, storeOn, withoutJournals } from "./killable.js";

const [FIRST_SEED, LAST_SEED = FIRST_SEED] = (process.env.SEEDS ?? "1-3").split("-").map(Number);
const KILL_RATES = { read: 0.004, write: 0.06, send: 0.06 };
const MOST_KILLS_PER_JOB = 8;
const MINTED = 10n ** 12n;
const NFT_IDS = [..."abcdefgh"];

/** One drop, two drops, and two batches of links. `amountOf` is the NEAR of one use. */
const SHAPES = [
  { rows: 4, amountOf: (row) => 10 + row, uses: 1, hasNfts: true },
  { rows: 4, amountOf: (row) => 10 + (row % 2), uses: 2, hasNfts: false },
  { rows: 130, amountOf: () => 10, uses: 1, hasNfts: false },
];

async function startWorld(t, seed) {
  const chain = await startChain();
  t.teardown(() => chain.stop());
  const [drops, ft, nft, funder, guest] = await Promise.all([
    chain.deployLinkdrop(),
    deploySlowFt(chain),
    deploySlowNft(chain),
    chain.createAccount("funder", { balance: near(20_000) }),
    chain.createAccount("guest"),
  ]);
  const otherComputer = { id: funder.id, key: newKey() };
  await funder.transact(funder, [actions.addFullAccessKey(otherComputer.key)]);
  await ft.mint(funder, MINTED);
  for (const id of NFT_IDS) await nft.mint(funder, id);
  const before = { funder: await funder.balance(), guest: await guest.balance() };
  await chain.harden({ seed, blockMs: BLOCK_MS });
  const { url: rpcUrl } = await chain.startPool({ seed });
  return { drops, ft, nft, funder, guest, otherComputer, rpcUrl, before };
}

const changing = (job) => (client, store) => kit.changeCampaign(store, (open) => job(client, open));
const fund = changing(kit.fundCampaign);
const refund = (choices) =>
  changing(async (client, open) => {
    const links = choices && kit.chooseLinks(open.campaign, choices);
    return kit.refundCampaign(client, open, await kit.planRefund(client, open, { links }));
  });
const reissue = (choices) =>
  changing(async (client, open) =>
    kit.reissueLinks(client, open, await kit.prepareReissue(open, kit.chooseLinks(open.campaign, choices))),
  );

for (let seed = FIRST_SEED; seed <= LAST_SEED; seed++) {
  test.serial(`seed ${seed}: killed and restored at random, a campaign ends with exact balances`, async (t) => {
    t.timeout(300_000);
    const world = await startWorld(t, seed);
    const { drops, ft, nft, funder, guest, otherComputer, rpcUrl, before } = world;
    const { rows, amountOf, uses, hasNfts } = SHAPES[seed % SHAPES.length];
    const dice = new Dice(seed);
    const pick = (items) => items[dice.upTo("copy", items.length) - 1];
    const observer = clientFor(drops, funder, { retry: retryAtBlockPace });
    const tally = { kills: 0, restores: 0, refused: 0, adopted: 0, renewed: 0 };

    /** Runs a job again after each kill, until it ends. */
    async function finish(disk, job, { account = funder, afterKill } = {}) {
      for (let kills = 0; ; kills++, tally.kills++) {
        // Some runs live longer, so that the late steps of a job are hit too.
        const stamina = dice.upTo("stamina", 3);
        const isFatal = (kind) => kills < MOST_KILLS_PER_JOB && dice.happens(kind, KILL_RATES[kind] / stamina);
        const result = await runKillable({ drops, account, rpcUrl, disk, isFatal }, job);
        if (result !== KILLED) return result;
        afterKill?.();
      }
    }

    const disk = new Map();
    const lines = Array.from({ length: rows }, (_, row) => `guest ${row},${amountOf(row)}`);
    const bytes = new TextEncoder().encode(["name,Amount (NEAR)", ...lines].join("\n"));
    const plan = await kit.planCampaign(observer, {
      network: "localnet",
      audience: await kit.readRecipients({ name: "people.csv", bytes }),
      recipe: kit.giftRecipe({
        ft: [{ contractId: ft.id, amount: "1" }],
        nft: hasNfts ? [{ contractId: nft.id }] : undefined,
        uses,
      }),
    });

    // While it is funded, it may go back to any earlier copy that has the same secrets, with or without the journal.
    const copies = [];
    const secretsOn = (some) => `${campaignOn(some).links.map(({ publicKey }) => publicKey)}`;
    const anyOf = (some) => (dice.happens("lose journal", 0.5) ? withoutJournals(pick(some)) : new Map(pick(some)));
    async function create(client, store) {
      if (disk.size === 0) await kit.saveNewCampaign(store, plan);
      if (copies.length === 0) copies.push(new Map(disk));
      return fund(client, store);
    }
    function maybeRestore() {
      if (disk.size === 0) return;
      copies.push(new Map(disk));
      if (!dice.happens("restore", 0.4)) return;
      const copy = anyOf(copies.filter((some) => secretsOn(some) === secretsOn(disk)));
      disk.clear();
      copy.forEach((text, name) => disk.set(name, text));
      tally.restores++;
    }
    await finish(disk, create, { afterKill: maybeRestore });
    const handedOut = campaignOn(disk).links;

    // Later, an unfinished copy turns up on another computer. Whatever it funds, it must be no link that was handed out.
    async function restoreElsewhere() {
      const copy = anyOf(copies);
      const liveLinks = async () => {
        await catchUp(observer);
        return (
          await getKeyInfos(
            observer,
            handedOut.map(({ publicKey }) => publicKey),
          )
        ).map(Boolean);
      };
      const liveBefore = await liveLinks();
      const outcome = await finish(copy, fund, { account: otherComputer }).then(
        () => (secretsOn(copy) === secretsOn(copies.at(-1)) ? "adopted" : "renewed"),
        (error) => (/^(CampaignRefunded|NotEnoughNfts)$/.test(error.code) ? "refused" : Promise.reject(error)),
      );
      tally[outcome]++;
      t.deepEqual(await liveLinks(), liveBefore);
      const ownIds = campaignOn(disk).drops.map(({ id }) => id);
      for (const { id } of campaignOn(copy).drops.filter(({ id }) => !ownIds.includes(id))) {
        await finish(copy, (client) => kit.refundById(client, { dropId: id }), { account: otherComputer });
      }
    }

    const claimed = [];
    async function claim(row) {
      const visitor = clientFor(drops, undefined, { rpcUrl, retry: retryAtBlockPace });
      const { isComplete } = await claimLink(visitor, { ...campaignOn(disk).links[row], accountId: guest.id });
      t.true(isComplete);
      claimed.push(row);
    }

    for (let use = 0; use < uses; use++) await claim(0);
    await restoreElsewhere();
    await finish(disk, reissue(["2"]));
    await finish(disk, refund(["3"]));
    const liveUses = (rows - 2) * uses;
    await catchUp(observer);
    t.is(await ft.balanceOf(drops), BigInt(liveUses) * 1_000_000n, "only the live links' tokens stay");
    await claim(1);
    await restoreElsewhere();
    await finish(disk, refund());
    for (let round = 0; round < 2; round++) await restoreElsewhere();

    await withdrawBalance(observer).catch((error) => t.is(error.code, "InsufficientBalance"));
    const gifts = claimed.reduce((sum, row) => sum + BigInt(amountOf(row)) * NEAR, 0n);
    const [tokens, nfts] = [BigInt(claimed.length) * 1_000_000n, hasNfts ? claimed.length : 0];
    const nftsOf = async (account) => Number(await nft.view("nft_supply_for_owner", { account_id: account }));
    const held = async (account) => [await ft.balanceOf(account), await nftsOf(account)];
    t.is((await guest.balance()) - before.guest, gifts);
    t.deepEqual(await held(guest), [tokens, nfts]);
    t.deepEqual(await held(funder), [MINTED - tokens, NFT_IDS.length - nfts]);
    t.like(await listDrops(observer).next(), { done: true });
    t.like(await drops.view("get_solvency"), { solvent: true, owed: "0", allowances: "0" });
    const fees = before.funder - (await funder.balance()) - gifts;
    t.true(fees > 0n && fees < NEAR, `fees of ${fees}`);

    const { links } = await kit.getStatus(observer, await kit.openCampaign(storeOn(disk)), { claimers: "none" });
    t.deepEqual(
      links.slice(0, 4).map(({ state }) => state),
      ["claimed", uses === 1 ? "claimed" : "refunded", "refunded", "refunded"],
    );
    t.log(JSON.stringify(tally));
  });
}
