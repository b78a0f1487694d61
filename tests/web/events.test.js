// Events through the client, without a browser.
import test from "ava";
import {
  admitTicket,
  checkEventPassword,
  claimLink,
  collectUndelivered,
  createEvent,
  doorUrl,
  generateKeyPair,
  getEvent,
  newDropId,
  quoteEvent,
  refundDrop,
} from "../../src/client/index.ts";
import { keyFromSecret, near, startChainWith } from "../support/index.js";
import { clientFor } from "../client/clients.js";

const { chain, drops, funder, guest } = await startChainWith("drops", "funder", "guest");
const poap = await chain.deployPoap(drops);
test.after.always(() => chain.stop());

const clientOf = (account) => clientFor(drops, account);
const client = clientOf(funder);
const password = "correct horse battery";

const anEvent = (changes) => ({
  dropId: newDropId(),
  event: { name: "Launch party", near: "1 NEAR", poap: { contractId: poap.id }, ...changes },
  links: Array.from({ length: 3 }, () => ({ ...generateKeyPair(), contractId: drops.id })),
  password,
});

test.serial("a ticket that was never scanned gets no POAP, whichever use its holder asks for", async (t) => {
  const plan = anEvent();
  await createEvent(client, plan);
  const key = keyFromSecret(plan.links[0].secretKey);
  t.is((await drops.claim(key, { account_id: guest })).event("claim_refused").code, "PasswordRequired");
  t.is((await drops.claim(key, { account_id: guest, use: 2 })).event("claim_refused").code, "WrongUse");
  const guessing = { ...plan, ticket: plan.links[0], password: "a guess" };
  await t.throwsAsync(admitTicket(client, guessing), { code: "WrongPassword" });
  t.false(await checkEventPassword(client, guessing));
  t.true(await checkEventPassword(client, plan));
  t.is(await poap.view("nft_supply_for_series", { mint_id: plan.dropId }), "0");
});

test.serial("five doors admit a ticket once, and the counts hold after a gift and a refund", async (t) => {
  const plan = anEvent();
  const { dropId, links } = plan;
  await createEvent(client, plan);
  const scans = Array.from({ length: 5 }, () => admitTicket(clientOf(guest), { ...plan, ticket: links[0] }));
  t.deepEqual((await Promise.all(scans)).map(({ verdict }) => verdict).sort(), [
    "admitted",
    ...Array(4).fill("already-used"),
  ]);
  await admitTicket(client, { ...plan, ticket: links[1] });
  t.true((await claimLink(client, { ...links[0], accountId: guest.id })).isComplete);
  await refundDrop(client, { dropId, publicKeys: [links[1].publicKey] });
  t.like(await getEvent(client, { dropId }), { name: "Launch party", issued: 3, admitted: 2, collected: 1 });
  t.is(await poap.view("nft_supply_for_series", { mint_id: dropId }), "1");
});

test.serial(
  "a scan that is resumed after the guest has collected the gift is still the one that admitted",
  async (t) => {
    const plan = anEvent();
    await createEvent(client, plan);
    const scan = { ...plan, ticket: plan.links[1], journal: new Map() };
    await admitTicket(client, scan);
    await claimLink(client, { ...scan.ticket, accountId: guest.id });
    t.deepEqual(await admitTicket(client, scan), { verdict: "admitted", ticketNumber: 2 });
    t.like(await admitTicket(client, { ...scan, journal: new Map() }), { verdict: "already-used" });
  },
);

test.serial("creating an event costs no more than its quote, and doing it again costs nothing", async (t) => {
  const plan = { ...anEvent(), journal: new Map() };
  const { total, gasReserve } = await quoteEvent(client, plan);
  const before = await funder.balance();
  await createEvent(client, plan);
  const after = await funder.balance();
  t.true(before - after <= total + gasReserve);
  await createEvent(client, plan);
  await createEvent(client, { ...plan, journal: undefined });
  t.is(await funder.balance(), after);
});

test.serial("an event that could not work is refused before anything is spent", async (t) => {
  const poor = await chain.createAccount("poor", { balance: near(1) });
  const refuses = (plan, code) => t.throwsAsync(createEvent(clientOf(poor), plan), { code });
  const taken = anEvent();
  await createEvent(client, taken);
  await refuses(anEvent(), "NotEnoughBalance");
  await refuses(taken, "MintIdTaken");
  await refuses({ ...anEvent(), dropId: "party" }, "InvalidArgument");
  await refuses({ ...anEvent(), password: "" }, "InvalidArgument");
  await refuses({ ...anEvent(), password: undefined }, "InvalidArgument");
  await refuses(anEvent({ name: " " }), "InvalidArgument");
  await refuses(anEvent({ poap: { contractId: poap.id, media: "logo.png" } }), "InvalidArgument");
  await chain.root.call(poap, "remove_approved_minter", { account_id: drops });
  t.teardown(() => chain.root.call(poap, "add_approved_minter", { account_id: drops }));
  await refuses(anEvent(), "NotAMinter");
  t.is(await poor.balance(), near(1));
});

test("the door is beside the claim page, however that page's address ends", (t) => {
  for (const page of ["https://a.example/party", "https://a.example/party/", "https://a.example/party/index.html"]) {
    t.is(doorUrl({ page, contractId: "drops.near", dropId: "7" }), "https://a.example/party/door.html#drops.near/7");
  }
});

test("a POAP that was not minted waits, and its ticket counts once and admits nobody else", async (t) => {
  const own = await chain.deployPoap(drops, { name: "own-poap" });
  const party = anEvent({ poap: { contractId: own.id } });
  const [ticket] = party.links;
  t.like((await createEvent(client, party)).asset_data[1].config, { prove_account: true, max_tries: 3 });
  await admitTicket(client, { ...party, ticket });
  await chain.root.call(own, "remove_approved_minter", { account_id: drops });
  t.like(await claimLink(client, { ...ticket, accountId: guest.id }), { isComplete: false, isCollectable: true });
  t.like(await getEvent(client, party), { admitted: 1, collected: 1, waiting: 1 });
  t.like(await admitTicket(client, { ...party, ticket }), { verdict: "already-used" });

  await chain.root.call(own, "add_approved_minter", { account_id: drops });
  t.like(await collectUndelivered(client, { ...ticket, accountId: guest.id }), { isComplete: true });
  t.is(await own.view("nft_supply_for_owner", { account_id: guest }), "1");
  t.like(await getEvent(client, party), { admitted: 1, collected: 1, waiting: 0 });
});
