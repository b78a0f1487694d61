// Plays one scenario on a fresh contract, and checks it against the model and the chain after every step.
import assert from "node:assert/strict";
import { near, TGAS } from "../../../../support/index.js";
import { FIRST_RELEASE } from "../../../../support/releases.js";
import { REGISTRATION } from "../support/assets.js";
import {
  brokenCallbacks,
  BYTE,
  faultsIn,
  inEveryBlock,
  readBooks,
  recordsOf,
  tokenFaultsIn,
} from "../support/books.js";
import { leaveNoSpare } from "../support/stage.js";
import { Model } from "./model.js";
import { checkMoves } from "./moves.js";
import { callsOf, collection, stockFt, stockNfts, topUp, withdrawals } from "./operations.js";
import { checkRights, checkStockIsKept, shortfallOf } from "./rights.js";
import { call, sendInBlocks } from "../support/sender.js";

const PAYERS_NEAR = near(10_000_000);
const CLAIMERS_NEAR = near(100);
/** Winding down repeats a call at most this often. */
const MOST_ROUNDS = 8;
/** A token asks for one yoctoNEAR with each transfer, and it returns to the payer if the transfer fails. */
const STRAY_YOCTO = 10_000n;
/** The totals, the settings, the source metadata and reserved drop ids. */
const LASTING_RECORDS = /^(STATE|c|v|x.+)$/s;

async function buildWorld(chain, hasSpare, isFirstRelease) {
  const name = (prefix) => chain.freshId(prefix).split(".")[0];
  const three = (balance) => Promise.all([1, 2, 3].map(() => chain.createAccount(undefined, { balance })));
  const owner = await chain.createAccount();
  const [drops, ft, nft, rogue, recorder, payers, claimers] = await Promise.all([
    chain.deployLinkdrop(name("drops"), { owner, ...(isFirstRelease && { release: FIRST_RELEASE }) }),
    chain.deployFt(name("ft")),
    chain.deployNft(name("nft")),
    chain.deployRogue(name("rogue")),
    chain.deployRecorder(name("recorder")),
    three(PAYERS_NEAR),
    three(CLAIMERS_NEAR),
  ]);
  await Promise.all([leaveNoSpare(drops), ft.register(drops), ...payers.map((payer) => ft.mint(payer, 10n ** 9n))]);
  if (hasSpare) await chain.root.transfer(drops, near("0.3"));
  return { chain, owner, drops, ft, nft, rogue, recorder, payers, claimers, isFirstRelease };
}

class Run {
  model = new Model();
  /** Calls sent, other than those that set up or steer the fixtures. */
  operations = 0;
  #gasPaid = new Map();

  constructor(world) {
    this.world = world;
  }

  async step(blocks) {
    const { world, model } = this;
    const [replies, solvency] = await inEveryBlock(world.drops, () => sendInBlocks(world.chain, blocks));
    // The first release counts NEAR in flight as still owed, so only its settled books can be checked.
    for (const block of world.isFirstRelease ? [] : solvency)
      assert.ok(block.solvent, `a block was not solvent: ${JSON.stringify(block)}`);
    const outcomes = replies.flat();
    const results = blocks.flat().map((sent, index) => [sent, outcomes[index]]);
    for (const [{ signer, receiver, method, args }, outcome] of results) {
      assert.deepEqual(brokenCallbacks(outcome, world.drops), [], method);
      if (receiver === world.drops && !outcome.rejected && typeof args !== "string") {
        assert.match(outcome.receipts[0].error?.message ?? "None {}", /^[A-Z]\w+ \{/, method);
      }
      outcome.ownEvents = outcome.events.filter(({ emitter }) => emitter === world.drops.id);
      this.#gasPaid.set(signer.id, (this.#gasPaid.get(signer.id) ?? 0n) + outcome.tokensBurnt);
      if ((receiver === world.drops || method.endsWith("transfer_call")) && !outcome.rejected) this.operations++;
      model.note(outcome.ok ? `${method} ran` : outcome.error.code);
    }
    model.apply(results, world);
    await Promise.all([this.#checkBooks(), this.#checkClaimers()]);
    return outcomes;
  }

  async #checkBooks() {
    const { world, model } = this;
    const books = (this.books = await readBooks(world.drops));
    const tokenFaults = await tokenFaultsIn(books, { ...world, writtenOff: model.writtenOff });
    assert.deepEqual([...faultsIn(books, model.spentRegistration), ...tokenFaults], []);

    const links = new Map(books.links.map((link) => [link.pk, link]));
    const expected = model.links();
    assert.deepEqual(
      Object.fromEntries(books.links.map((link) => [link.pk, [link.drop_id, link.payer_id, link.uses_remaining]])),
      Object.fromEntries(
        expected.map(({ key, drop, payer, usesMade }) => [
          key.publicKey,
          [drop.id, payer.id, drop.uses.length - usesMade],
        ]),
      ),
    );
    for (const link of expected) {
      link.tokenId = links.get(link.key.publicKey).token_id;
      link.requiredGas = BigInt(links.get(link.key.publicKey).required_gas);
      checkRights(link, books.undelivered.get(link.key.publicKey) ?? []);
    }
    model.drops.forEach(checkStockIsKept);
    await checkMoves(model, world, books);

    const stockOf = ({ ft_asset_data: [ft], nft_asset_data: [nft] }) => [
      BigInt(ft?.balance_avail ?? 0),
      new Set(nft?.token_ids),
    ];
    assert.deepEqual(
      Object.fromEntries([...books.drops].map(([id, drop]) => [id, stockOf(drop)])),
      Object.fromEntries([...model.drops].map(([id, drop]) => [id, [drop.ft, drop.nfts]])),
    );
  }

  async #checkClaimers() {
    const { world, model } = this;
    const checkClaimer = async (id) => {
      const [nearClaimed, ftClaimed] = [model.nearClaimed.get(id), model.ftClaimed.get(id)];
      const own = world.claimers.some((claimer) => claimer.id === id) ? CLAIMERS_NEAR : 0n;
      // A contract also earns from the calls that it runs.
      if (nearClaimed > 0n && id !== world.recorder.id) {
        const expected = own + nearClaimed - (this.#gasPaid.get(id) ?? 0n);
        assert.equal(await world.chain.account(id).balance(), expected, `NEAR of ${id}`);
      }
      if (ftClaimed > 0n) assert.equal(await world.ft.balanceOf(id), ftClaimed, `tokens of ${id}`);
    };
    const checkOwner = async ([tokenId, owner]) => assert.equal(await world.nft.ownerOf(tokenId), owner);
    await Promise.all([...[...model.newClaimers].map(checkClaimer), ...[...model.newOwners].map(checkOwner)]);
    model.newClaimers.clear();
    model.newOwners.clear();
  }

  /** The operator pays for the gas and the larger code, and for nothing else. */
  async upgrade() {
    const { chain, drops } = this.world;
    const free = async () => (await drops.balance()) - BigInt(await drops.storageUsage()) * BYTE;
    const before = await free();
    await chain.root.transfer(drops, near(10));
    await drops.upgrade();
    await drops.transfer(chain.root, (await free()) - before - near("0.001"));
    this.world.isFirstRelease = false;
    await this.step([[]]);
  }

  /** Takes steps for as long as there are calls to send. */
  async #repeat(nextCalls, fault) {
    for (let round = 0, calls; (calls = nextCalls()).length > 0; round++) {
      const outcomes = await this.step([calls]);
      if (round < MOST_ROUNDS) continue;
      const reports = outcomes.map(({ error, logs }) => error?.message ?? logs.join("\n"));
      assert.fail([fault, ...reports].join("\n"));
    }
  }

  /** Once the tokens behave, and the funders have put back what they took, every right can be used. */
  async #collectEverything() {
    const { world, model } = this;
    const { owner, ft } = world;
    const restock = (drop) => {
      const lacking = shortfallOf(drop);
      return [...stockFt(world, drop, lacking.ft), ...stockNfts(world, model, drop, Number(lacking.nft))];
    };
    const waiting = () => model.links().filter(({ rights }) => rights.size > 0);
    await this.step([
      [
        ...[...model.drops.values()].flatMap(restock),
        ...waiting().map((link) => topUp(world, model, link, link.payer)),
      ],
    ]);
    const register = ({ account }) =>
      call(owner, ft, "storage_deposit", { account_id: account }, { deposit: REGISTRATION });
    // The last entry first, so that the others keep their indexes.
    await this.#repeat(() => {
      const rights = model.rights().sort((a, b) => b.entry.index - a.entry.index);
      const unregistered = rights.filter(({ entry }) => !entry.pays_registration);
      return [...unregistered.map(register), ...rights.map((right) => collection(world, right))];
    }, "what was kept for a claimer cannot be collected");
  }

  /** Everyone takes everything back, first from a contract that has nothing to spare. */
  async windDown() {
    const { world, model } = this;
    const { chain, drops, owner, payers, ft, nft, rogue } = world;
    const byPayers = (method, options) => payers.map((payer) => call(payer, drops, method, {}, options));
    const everyDrop = (calls) => () => [...model.drops.values()].flatMap(calls);

    await this.step([
      [
        ...[ft, nft, rogue].map((fixture) => call(owner, fixture, "reset_behaviour", {})),
        ...[ft, nft].map((token) => call(owner, token, "set_slowness", { idle_lookups: 0 })),
        // A funder needs a balance to store NFTs and to pay buyers back.
        ...byPayers("add_to_balance", { deposit: near(100_000) }),
        ...byPayers("set_funder_metadata"),
      ],
    ]);
    await this.#collectEverything();
    await this.#repeat(
      everyDrop((drop) => withdrawals(world, drop)),
      "some stock cannot be withdrawn",
    );
    const deletion = ({ id, funder }) =>
      call(funder, drops, "delete_keys", { drop_id: id, keep_empty_drop: false }, { gas: 300n * TGAS });
    await this.#repeat(everyDrop(deletion), "a drop cannot be deleted");
    await this.step([
      [call(owner, drops, "withdraw_fees", { withdraw_to: owner }), ...byPayers("withdraw_from_balance")],
    ]);

    await chain.provider.fastForward(40);
    await chain.root.transfer(drops, BigInt(this.books.ledger.gas_refunds) + near(1));
    await this.step([byPayers("withdraw_from_balance")]);
    await this.#checkNothingIsLeft();
    await Promise.all(payers.map((payer) => this.#checkLoss(payer)));
  }

  async #checkNothingIsLeft() {
    const { owed, allowances, gas_refunds, storage_headroom, storage_staked_by_balances } = this.books.ledger;
    assert.deepEqual([owed, allowances, gas_refunds, storage_headroom, storage_staked_by_balances], Array(5).fill("0"));
    // An empty value bans an ended key.
    const keys = (await recordsOf(this.world.drops)).filter(({ value }) => value !== "").map(({ key }) => atob(key));
    assert.deepEqual(
      keys.filter((key) => !LASTING_RECORDS.test(key)),
      [],
    );
  }

  async #checkLoss(payer) {
    const lost = PAYERS_NEAR - (await payer.balance()) - this.#gasPaid.get(payer.id);
    const unexplained = lost - (this.model.spent.get(payer.id) ?? 0n);
    const most = (this.model.smallCosts.get(payer.id) ?? 0n) + STRAY_YOCTO;
    assert.ok(unexplained >= -STRAY_YOCTO && unexplained <= most, `${payer} lost ${unexplained} more than they gave`);
  }
}

/** Throws at the first fault. Gives the number of operations, and how often each kind of thing happened. */
export async function play(chain, { hasSpare, upgradeStep, steps }) {
  const run = new Run(await buildWorld(chain, hasSpare, upgradeStep > 0));
  for (const [index, blocks] of steps.entries()) {
    if (run.world.isFirstRelease && index === upgradeStep) await run.upgrade();
    await run.step(callsOf(blocks, run.world, run.model));
  }
  await run.windDown();
  return { operations: run.operations, seen: run.model.seen };
}
