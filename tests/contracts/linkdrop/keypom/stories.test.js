// Uses of a drop, each run from its recipe in the docs.
import test from "ava";
import { actions, NEAR, near, newKey, newKeys, usesRealNode } from "../../../support/index.js";
import { recipe } from "./recipes.js";
import { gainOf, refusalOf, REGISTRATION } from "../core/setup.js";
import { codeOf, MINUTE, startWorld } from "./setup.js";

const { chain, drops, funder, alice, bob, keyInfo, creditOf } = await startWorld(test);

/** Attaches exactly the quoted deposit. */
async function pay(payer, method, args) {
  const quote = await drops.view(method === "create_drop" ? "quote_drop" : "quote_keys", {
    ...args,
    account_id: payer,
  });
  return payer.call(drops, method, args, { deposit: quote.total });
}

test.serial("Ada is paid monthly, misses a month, and claims it late", async (t) => {
  const [ada, link, start] = [await chain.createAccount("ada"), newKey(), (await chain.now()) + MINUTE];
  const [drop, claim] = recipe(chain, "Monthly pay", { "link key": link, start });
  const { time } = drop.asset_data[0].config;
  // A real node takes hours to skip months.
  if (usesRealNode) time.interval = 10n * MINUTE;
  const endOfMonth = (month) => start + BigInt(month) * BigInt(time.interval);
  const payday = () => gainOf(ada, () => drops.claim(link, claim));
  await pay(funder, "create_drop", drop);

  await chain.skipTo(start);
  t.is(await payday(), 0n, "she has not yet worked a month");
  await chain.skipTo(endOfMonth(1));
  t.deepEqual([await payday(), await payday()], [near(100), 0n]);

  // She is away for all of the third month, and someone finds her link.
  await chain.skipTo(endOfMonth(3));
  t.is(refusalOf(await drops.claim(link, { account_id: bob })), "WrongRecipient");
  t.deepEqual([await payday(), await payday()], [near(100), near(100)]);
  const early = (await drops.claim(link, claim)).event("claim_refused");
  t.like(early, { code: "IntervalNotReached", facts: { next_ns: `${endOfMonth(4)}` } });

  // She leaves, and the other nine months go back.
  const returned = await creditOf(funder, () => funder.call(drops, "delete_keys", { drop_id: drop.drop_id }));
  t.is(returned / NEAR, 900n);
});

test.serial("a backend pays tokens with a key that can do nothing else", async (t) => {
  const [token, serverKey] = [await chain.deployFt("token"), newKey()];
  const values = { "server key": serverKey, user: alice };
  const [drop, registration, stock, reward] = recipe(chain, "A backend that pays tokens", values);
  await token.mint(funder, stock.amount);
  await pay(funder, "create_drop", drop);
  await funder.call(drops, "register_ft_contract", registration, { deposit: REGISTRATION });
  await funder.call(token, "ft_transfer_call", stock, { deposit: 1n });

  // The first reward times out, and the server sends it again.
  t.true((await drops.claim(serverKey, reward)).value);
  t.is(refusalOf(await drops.claim(serverKey, reward)), "WrongUse");
  t.is(await token.balanceOf(alice), 5_000_000n);

  // Six users finish a quest in the same second.
  const users = await Promise.all(Array.from({ length: 6 }, () => chain.createAccount()));
  await chain.together(users.map((user) => drops.prepareClaim(serverKey, { account_id: user })));
  t.deepEqual(await Promise.all(users.map((user) => token.balanceOf(user))), Array(6).fill(5_000_000n));

  // The chain refuses whatever else the key signs.
  const server = chain.account(drops.id, serverKey);
  const attempts = [
    [bob, actions.transfer(NEAR)],
    [token, actions.call("ft_transfer", { receiver_id: bob, amount: "1" })],
    [drops, actions.call("withdraw_ft_balance", { drop_id: drop.drop_id, ft_contract_id: token })],
    [drops, actions.call("create_account_and_claim", { new_account_id: chain.freshId(), new_public_key: newKey() })],
    [drops, actions.addFullAccessKey(newKey())],
  ];
  for (const [receiver, action] of attempts) {
    const refusal = await codeOf(server.transact(receiver, [action]));
    t.true(["RequiresFullAccess", "ReceiverMismatch", "MethodNameMismatch"].includes(refusal), refusal);
  }
  t.is(await token.balanceOf(drops), 465_000_000n);
});

test.serial("a newcomer gets a name under myapp, after finding their first choice taken", async (t) => {
  const [myapp, link, userKey] = [await chain.deploy("myapp", "linkdrop", { init: {} }), newKey(), newKey()];
  const [drop, claim] = recipe(chain, "Accounts under your app's name", { "link key": link, "user's key": userKey });
  const taken = await chain.createAccount("admin", { parent: myapp, balance: NEAR });
  await pay(funder, "create_drop", drop);

  t.is((await drops.view("get_claim_status", { key: link })).root_account_id, myapp.id);
  t.is(refusalOf(await drops.claim(link, { ...claim, new_account_id: taken })), "AccountNotCreated");
  t.is(await taken.balance(), NEAR);

  t.true((await drops.claim(link, claim)).value);
  const ada = chain.account(`ada.${myapp}`, userKey);
  t.is(await ada.balance(), near("0.5"));
  t.is(await gainOf(bob, () => ada.transfer(bob, near("0.1"))), near("0.1"));
});

test.serial("a link proposes its claimer to a Sputnik DAO, whose bond returns to the linkdrop contract", async (t) => {
  const [factory, link, bond] = [await chain.createAccount("sputnik-dao"), newKey(), near("0.1")];
  const dao = await chain.deploy("club", "fixtures/sputnik", { parent: factory });
  await alice.call(dao, "set_up", { proposal_bond: bond });
  const [drop] = recipe(chain, "Joining a Sputnik DAO", { "link key": link, "proposal bond": bond });
  await pay(funder, "create_drop", drop);

  const member_id = chain.freshId();
  t.true((await drops.claim(link, { new_account_id: member_id, new_public_key: newKey() })).value);
  const kind = { AddMemberToRole: { member_id, role: "members" } };
  t.like(await dao.view("get_proposals"), [{ proposer: drops.id, description: "Invited by link", kind }]);

  const owedBefore = await drops.balanceOf(funder);
  t.is(await gainOf(drops, () => alice.call(dao, "act_proposal", { id: 0, action: "VoteApprove" })), bond);
  t.is(await drops.balanceOf(funder), owedBefore);
});

test.serial("Grace joins a DAO by claiming her invitation, and a stranger's copy of it admits nobody", async (t) => {
  const [dao, invitation, copy] = [await chain.deployRecorder("dao"), newKey(), newKey()];
  await dao.call(dao, "set_up_dao", { linkdrop_id: drops, funder_id: funder });
  const invite = (link) => recipe(chain, "Joining a DAO of your own", { "link key": link });
  const [drop, received] = invite(invitation);
  await pay(funder, "create_drop", drop);

  const grace = { new_account_id: received.member_id, new_public_key: newKey() };
  t.true((await drops.claim(invitation, grace)).value);
  t.deepEqual(await dao.view("get_members"), [grace.new_account_id]);
  t.is(await chain.account(grace.new_account_id).balance(), NEAR);

  await pay(bob, "create_drop", { ...invite(copy)[0], drop_id: "bobs-invitations" });
  t.deepEqual((await drops.claim(copy, { account_id: bob })).event("claim").outcomes, ["delivered", "failed"]);
  t.deepEqual(await dao.view("get_members"), [grace.new_account_id]);
});

test.serial("two of three link holders approve a payment, and one cannot do it alone", async (t) => {
  const [multisig, [first, second, third]] = [await chain.deployRecorder("multisig"), newKeys(3)];
  const values = { "first key": first, "second key": second, "third key": third };
  const [drop, approval] = recipe(chain, "A two-of-three multisig of your own", values);
  await pay(funder, "create_drop", drop);
  await multisig.call(multisig, "set_up_multisig", { linkdrop_id: drops, funder_id: funder, drop_id: drop.drop_id });
  await alice.call(multisig, "propose", { receiver_id: bob, amount: near(10) });

  const paidByOne = await gainOf(bob, async () => {
    t.true((await drops.claim(first, approval)).value);
    t.false((await drops.claim(first, approval)).value);
    t.false((await drops.claim(first, { ...approval, fc_args: ['{"request_id":0,"key_id":"1"}'] })).value);
  });
  t.is(paidByOne, 0n);

  t.is(await gainOf(bob, () => drops.claim(third, approval)), near(10));
  t.like(await multisig.view("get_requests"), [{ approvals: ["0", "2"], executed: true }]);
  t.is((await keyInfo(second)).uses_remaining, 50);
});

test.serial("Alice buys a ticket, is let in once and gets her drinks, and Bob comes too late to buy", async (t) => {
  const [drinks, organiser] = await Promise.all([chain.deployFt("drinks"), chain.createAccount("organiser")]);
  const [ticket, doorsOpen] = [newKey(), (await chain.now()) + 10n * MINUTE];
  const [drop, order, scan] = recipe(chain, "Tickets in a sale", { "doors open": doorsOpen, "ticket key": ticket });
  await pay(organiser, "create_drop", drop);
  await Promise.all([drinks.mint(organiser, 400n), drinks.register(drops)]);
  await drinks.transferCall(organiser, drops, 400n, drop.drop_id);

  await pay(alice, "add_keys", order);
  t.is(refusalOf(await drops.claim(ticket, scan)), "DropNotStarted");

  await chain.skipTo(doorsOpen + 1n);
  t.is(await codeOf(pay(bob, "add_keys", { ...order, key_data: [{ public_key: newKey() }] })), "SaleEnded");
  t.is((await keyInfo(ticket)).drop_id, drop.drop_id);
  t.true((await drops.claim(ticket, scan)).value);
  t.is(refusalOf(await drops.claim(ticket, scan)), "WrongUse", "she passes her phone back over the fence");

  t.true((await drops.claim(ticket, { account_id: alice })).value);
  t.is(await drinks.balanceOf(alice), 2n);
  t.is((await organiser.call(drops, "withdraw_from_balance")).event("balance_withdrawn").amount, `${near(3)}`);
});
