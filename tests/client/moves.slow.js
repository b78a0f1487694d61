// Moves on timed blocks and a pool of nodes that lag and lose replies. SEED picks another schedule.
import test from "ava";
import { claimLink, createDrop, generateKeyPair, moveLink, newDropId, previewLink } from "../../src/client/index.ts";
import { NEAR, startChainWith } from "../support/index.js";
import { BLOCK_MS, clientFor, keyPairs, retryAtBlockPace } from "./clients.js";

const seed = Number(process.env.SEED ?? 1);
const { chain, drops, funder, guest } = await startChainWith("drops", "funder", "guest");
const [dropId, links] = [newDropId(), keyPairs(40)];
await createDrop(clientFor(drops, funder), { dropId, drop: { near: "1 NEAR", movesPerLink: 2 }, links });
await chain.harden({ seed, blockMs: BLOCK_MS, overtakeRate: 0.2 });
const pool = await chain.startPool({ seed, lossRate: 0.1, badGatewayRate: 0.05 });
test.after.always(() => chain.stop());

const retry = { ...retryAtBlockPace, attempts: 20 };
const phone = (options) => clientFor(drops, undefined, { rpcUrl: pool.url, retry, ...options });
const codeOf = (promise) =>
  promise.then(
    () => "done",
    ({ code }) => code,
  );

class Killed extends Error {}

/** A program that dies as it sends its `lastRequest`, which still reaches the node. */
function dyingAt(lastRequest) {
  let requests = 0;
  async function fetchUntilKilled(...request) {
    if (++requests < lastRequest) return fetch(...request);
    if (requests === lastRequest) fetch(...request).catch(() => undefined);
    throw new Killed();
  }
  function onRetry() {
    if (requests >= lastRequest) throw new Killed();
  }
  return phone({ fetch: fetchUntilKilled, onRetry });
}

test.serial(
  "a move that is killed at any request and begun again happens once, with or without a journal",
  async (t) => {
    for (let lastRequest = 3; lastRequest <= 12; lastRequest++) {
      const bothWays = [new Map(), undefined].map(async (journal) => {
        const next = generateKeyPair();
        const move = { ...links.pop(), newPublicKey: next.publicKey, journal };
        await moveLink(dyingAt(lastRequest), move).catch((error) => t.true(error instanceof Killed, error.message));
        const client = phone();
        await moveLink(client, move);
        t.like(await previewLink(client, next), { refusal: null, move: { movesLeft: 1 } });
      });
      await Promise.all(bothWays);
    }
  },
);

test.serial("of three phones that move one link, one gets it and the others are told that it is gone", async (t) => {
  for (const link of links.splice(0, 6)) {
    const keys = keyPairs(3);
    const codes = await Promise.all(
      keys.map((key) => codeOf(moveLink(phone(), { ...link, newPublicKey: key.publicKey }))),
    );
    t.deepEqual(codes.toSorted(), ["UnknownKey", "UnknownKey", "done"]);
    t.like(await previewLink(phone(), keys[codes.indexOf("done")]), { move: { movesLeft: 1 } });
  }
});

test.serial("of a move and a claim that race, one succeeds, and the link pays once", async (t) => {
  const before = await guest.balance();
  for (const link of links.splice(0, 6)) {
    const next = generateKeyPair();
    const race = [
      moveLink(phone(), { ...link, newPublicKey: next.publicKey }),
      claimLink(phone(), { ...link, accountId: guest.id }),
    ];
    const codes = await Promise.all(race.map(codeOf));
    t.is(codes.filter((code) => code === "done").length, 1, `${codes}`);
    t.regex(`${codes}`, /UnknownKey|LinkUsedUp/);
    if (codes[0] === "done") await claimLink(phone(), { ...next, accountId: guest.id });
  }
  await chain.waitBlocks(10);
  t.is((await guest.balance()) - before, 6n * NEAR);
});
