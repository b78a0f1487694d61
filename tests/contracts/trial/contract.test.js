// The trial contract by itself. Accounts are made as a root makes them, and driven with raw transactions.
import test from "ava";
import bs58 from "bs58";
import { transact, transferAction, createAccountAction } from "../../../src/client/index.ts";
import { wirePublicKey } from "../../../src/client/near/actions.ts";
import { EXIT_RESERVE, TRIAL_KEY_METHODS, TRIAL_LIMITS } from "../../../src/contracts/trial/wire.ts";
import { actions, near, newKey, startChainWith, TGAS } from "../../support/index.js";
import { clientFor, keysOf, publishCode, sealsOf, stateOf, transaction } from "../../client/trial/support.js";

const { chain, app, rogue, ft, funder, stranger } = await startChainWith("app", "rogue", "ft", "funder", "stranger");
const [otherApp, codeHash] = await Promise.all([chain.deployRecorder("other-app"), publishCode(chain)]);
test.after.always(() => chain.stop());

const RULES = {
  contracts: app.id,
  amounts: `${near(0.1)}`,
  methods: "record:fail",
  funder: funder.id,
  repay: "0",
  floor: `${near(0.8)}`,
  starting_balance: `${near(1)}`,
};
const ANYTHING = { amounts: "*", methods: "*" };
const OVER = { floor: RULES.starting_balance };
const EXIT_GAS = 20n * TGAS;

const limitedKey = (publicKey, functionCall) => ({
  addKey: { publicKey: wirePublicKey(publicKey), accessKey: { nonce: 0n, permission: { functionCall } } },
});

/** An account as it is between its creation and `setup`. */
async function createAccount(rules, { id = chain.freshId("trial"), key = newKey(), allowance = near(0.5) } = {}) {
  const batch = [
    createAccountAction(),
    transferAction(BigInt(rules.starting_balance)),
    { useGlobalContract: { contractIdentifier: { CodeHash: bs58.decode(codeHash) } } },
    limitedKey(key.publicKey, { allowance, receiverId: id, methodNames: TRIAL_KEY_METHODS.split(",") }),
    ...sealsOf(rules).map((seal) => limitedKey(seal, { allowance: 1n, receiverId: "seal", methodNames: ["seal"] })),
  ];
  await transact(clientFor(chain, id, chain.root), { plan: { receiverId: id, actions: batch } });
  return chain.account(id, key);
}

async function openTrial(changes = {}, options = {}) {
  const rules = { ...RULES, ...changes };
  const account = await createAccount(rules, options);
  await chain.root.call(account, "setup", rules, { gas: 20n * TGAS });
  return account;
}

const execute = (account, ...transactions) =>
  account.tryCall(account, "execute", { transactions }, { gas: 150n * TGAS });
const exit = (account, key) =>
  account.tryCall(account, "create_account_and_claim", { new_public_key: key }, { gas: EXIT_GAS });
const canExit = async (account) => (await account.view("get_key_information")).trial_data.exit;
const callsFrom = async (account) => (await app.calls()).filter((call) => call.predecessor_id === account.id);

async function spentBy(account) {
  const rules = await account.view("get_rules");
  return BigInt(rules.starting_balance) - BigInt(rules.current_floor);
}

const wrap = (fields) => Object.fromEntries(Object.entries(fields).map(([name, v]) => [`|kP|${name}`, `${v}|kS|`]));

test("setup stores the sealed rules and leaves only the trial key", async (t) => {
  const account = await openTrial();
  t.deepEqual(await account.view("get_rules"), { ...RULES, current_floor: RULES.starting_balance });
  t.deepEqual(Object.keys(await keysOf(account)), [account.key.publicKey]);
  t.deepEqual(await account.view("get_key_information"), {
    required_gas: `${EXIT_GAS}`,
    yoctoNEAR: "0",
    balance: "0",
    trial_data: { exit: false },
  });
});

test("nobody can get in first with rules that differ in any field", async (t) => {
  const account = await createAccount(RULES);
  const changes = { ...ANYTHING, ...OVER, contracts: rogue.id, funder: stranger.id, repay: "1", starting_balance: "1" };
  for (const [name, value] of Object.entries(changes)) {
    const outcome = await stranger.tryCall(account, "setup", { ...RULES, [name]: value });
    t.is(outcome.error?.code, "DeleteKeyDoesNotExist", name);
  }
  t.deepEqual(await stateOf(account), []);
  await t.notThrowsAsync(chain.root.call(account, "setup", RULES));
});

test("a claimer who makes the trial key the seal of other rules cannot store them", async (t) => {
  const ownRules = { ...RULES, ...ANYTHING, contracts: stranger.id };
  for (const publicKey of sealsOf(ownRules)) {
    const account = await createAccount(RULES, { key: { publicKey } });
    t.is((await stranger.tryCall(account, "setup", ownRules)).error?.code, "DeleteKeyDoesNotExist");
  }
});

test("before setup the trial key can do nothing", async (t) => {
  const account = await createAccount(RULES);
  t.is((await account.tryCall(account, "setup", RULES, { gas: EXIT_GAS })).error?.code, "MethodNameMismatch");
  t.is((await execute(account, transaction(app, ["record"]))).error?.code, "NotSetUp");
  t.is((await exit(account, newKey())).error?.code, "NotSetUp");
});

test.serial("gas in flight during setup does not count as spent", async (t) => {
  const account = await createAccount(RULES);
  const setUp = stranger.prepare(account, "setup", RULES);
  const buyGas = () => account.prepare(account, "execute", {}, { gas: 150n * TGAS });
  await chain.inBlocks([[setUp], [buyGas()], [buyGas()]]);
  t.is(await spentBy(account), 0n);
});

test("the rules cannot be set again, not even by the funder", async (t) => {
  const account = await openTrial();
  t.is((await funder.tryCall(account, "setup", { ...RULES, floor: "0" })).error?.code, "AlreadySetUp");
});

test("an account can set itself up with Keypom's wrapped rules, and starts from its balance", async (t) => {
  const account = await chain.deploy(undefined, "trial", { balance: near(20) });
  const rules = {
    contracts: `${app.id},`,
    amounts: "*,2",
    methods: "*,set",
    funder: funder.id,
    repay: "5",
    floor: "7",
  };
  await account.call(account, "setup", { ...wrap(rules), keypom_args: { account_id_field: null } }, { gas: EXIT_GAS });
  const stored = await account.view("get_rules");
  t.like(stored, rules);
  t.true(BigInt(stored.current_floor) > near(19.9));
  await account.transfer(stranger, near(5));
  t.false(await canExit(account), "its key has no cap, so a low balance proves nothing");
});

test("malformed rules are refused by name", async (t) => {
  const account = await createAccount(RULES);
  const faults = [
    [{ amounts: "1,2" }, "contracts"],
    [{ contracts: "Not An Account" }, "contracts"],
    [{ amounts: "-1" }, "amounts"],
    [{ methods: "a\nb" }, "methods"],
    [{ methods: "m".repeat(TRIAL_LIMITS.ruleBytes) }, "rules"],
    [{ funder: undefined }, "funder"],
    [{ floor: 5 }, "floor"],
  ];
  for (const [change, argument] of faults) {
    t.like((await stranger.tryCall(account, "setup", { ...RULES, ...change })).error?.facts, { argument });
  }
  t.is((await stranger.tryCall(account, "setup", RULES, { deposit: 1n })).error?.code, "NotPayable");
});

test("an allowed call arrives from the account with its deposit and its arguments unchanged", async (t) => {
  const account = await openTrial();
  const text = '{"n":9007199254740993, "text":"é \\"|kS|\\" 🎉"}';
  const calls = [
    ["record", { args: text, deposit: near(0.1) }],
    ["record", { args: { a: [1] } }],
    ["record", { argsBase64: btoa("raw") }],
    ["record"],
  ];
  (await execute(account, transaction(app, ...calls))).orThrow();
  t.deepEqual(
    (await callsFrom(account)).map(({ args, deposit }) => [args, BigInt(deposit)]),
    [
      [text, near(0.1)],
      ['{"a":[1]}', 0n],
      ["raw", 0n],
      ["{}", 0n],
    ],
  );
});

test("execute takes Keypom's wrapped encoding", async (t) => {
  const account = await openTrial();
  const params = wrap({ methodName: "record", args: '{"a":"b"}', gas: 20n * TGAS, deposit: 7 });
  (await execute(account, { "|kR|": app, actions: [{ "|kA|": "FunctionCall", params }] })).orThrow();
  t.like((await callsFrom(account))[0], { args: '{"a":"b"}', deposit: "7" });
});

test("a list with one call that breaks a rule makes no call at all", async (t) => {
  const account = await openTrial();
  const breaches = [
    [transaction(otherApp, ["record"]), "ContractNotAllowed"],
    [transaction(app.id.slice(1), ["record"]), "ContractNotAllowed"],
    [transaction(app, ["record_other"]), "MethodNotAllowed"],
    [transaction(app, ["record:fail"]), "MethodNotAllowed"],
    [transaction(app, ["*"]), "MethodNotAllowed"],
    [transaction(app, ["record", { deposit: near(0.1) + 1n }]), "DepositTooHigh"],
    [transaction(app, ["record", { deposit: "-1" }]), "InvalidArgument"],
    [transaction(app, ["record", { gas: 200n * TGAS }]), "GasTooLow"],
    [transaction(app), "InvalidArgument"],
    [transaction(app, ...Array(9).fill(["record"])), "LimitExceeded"],
    [{ receiverId: app, actions: [{ type: "Transfer", params: { deposit: "1" } }] }, "ActionNotAllowed"],
  ];
  for (const [index, [breach, code]] of breaches.entries()) {
    t.is((await execute(account, transaction(app, ["record"]), breach)).error?.code, code, `breach ${index}`);
  }
  t.deepEqual(await callsFrom(account), []);
});

test("each contract has its own methods and limit, and a star allows any", async (t) => {
  const contracts = [app.id, app.id, otherApp.id].join();
  const account = await openTrial({ contracts, amounts: "0,5,*", methods: "record,record_other,*", floor: "0" });
  t.is((await execute(account, transaction(app, ["record", { deposit: 1n }]))).error?.code, "DepositTooHigh");
  t.true((await execute(account, transaction(app, ["record_other", { deposit: 5n }]))).ok);
  t.true((await execute(account, transaction(otherApp, ["sign_guestbook", { deposit: near(0.3) }]))).ok);
});

test("the account cannot call itself, even if the rules list it", async (t) => {
  const id = chain.freshId("trial");
  const account = await openTrial({ ...ANYTHING, contracts: id }, { id });
  t.is((await execute(account, transaction(id, ["callback"]))).error?.code, "ContractNotAllowed");
});

test("the trial key cannot transfer, add a key, or call anything but execute and the exit", async (t) => {
  const account = await openTrial();
  const refusal = async (receiver, action) => (await t.throwsAsync(account.transact(receiver, [action]))).code;
  t.is(await refusal(stranger, actions.transfer(1n)), "RequiresFullAccess");
  t.is(await refusal(account, actions.addFullAccessKey(newKey())), "RequiresFullAccess");
  for (const method of ["callback", "report_failure", "finish_exit", "release"]) {
    t.is(await refusal(account, actions.call(method, {}, { gas: EXIT_GAS })), "MethodNameMismatch");
  }
});

test("strangers and the funder cannot call the account's own methods", async (t) => {
  const account = await openTrial(OVER);
  const args = { transactions: [transaction(app, ["record"])], new_public_key: newKey(), index: 0, deposit: "1" };
  for (const caller of [stranger, funder]) {
    for (const method of ["execute", "callback", "report_failure", "create_account_and_claim", "finish_exit"]) {
      t.is((await caller.tryCall(account, method, args)).error?.code, "Unauthorized", method);
    }
  }
});

test("a called app cannot take the account over with the holder's signature", async (t) => {
  const account = await openTrial({ ...ANYTHING, contracts: ft.id });
  const args = JSON.stringify({ new_public_key: newKey() });
  await ft.misbehave("ft_transfer_call", { kind: "call_back", method_name: "create_account_and_claim", args });
  const outcome = await execute(account, transaction(ft, ["ft_transfer_call", { gas: 80n * TGAS }]));
  t.true(outcome.failures.some(({ code }) => code === "Unauthorized"));
  t.deepEqual(Object.keys(await keysOf(account)), [account.key.publicKey]);
});

test("refused calls cannot burn more than the key's allowance", async (t) => {
  const allowance = near(0.152);
  const account = await openTrial({}, { allowance });
  let outcome;
  do outcome = await execute(account, transaction(otherApp, ["record"]));
  while (!outcome.rejected);
  t.is(outcome.error.code, "NotEnoughAllowance");
  t.true((await account.balance()) >= near(1) - allowance);
});

test("transactions run in order, and the last answer is the result", async (t) => {
  const account = await openTrial({ methods: "*" });
  const first = transaction(app, ["record", { args: "1", deposit: near(0.01) }]);
  const second = transaction(app, ["record", { args: "2", deposit: near(0.02) }]);
  const outcome = await execute(account, first, second, transaction(app, ["get_members"]));
  t.deepEqual(outcome.value, []);
  t.deepEqual(
    (await callsFrom(account)).map(({ args }) => args),
    ["1", "2"],
  );
  t.true((await spentBy(account)) > near(0.03));
});

test("a failed transaction ends the list, and its deposit comes back and does not count", async (t) => {
  const account = await openTrial();
  const outcome = await execute(
    account,
    transaction(app, ["fail", { deposit: near(0.1) }]),
    transaction(app, ["record"]),
  );
  t.like(outcome.error, { code: "CallFailed", facts: { transaction: 0 } });
  t.deepEqual(await callsFrom(account), []);
  t.is(await account.balance(), near(1) - outcome.tokensBurnt);
  t.true((await spentBy(account)) <= outcome.tokensBurnt);
});

test("a deposit that was answered with false does not count", async (t) => {
  const account = await openTrial({ ...ANYTHING, contracts: rogue.id });
  await rogue.misbehave("ft_transfer", { kind: "answer", text: "false", refund: true });
  const outcome = await execute(account, transaction(rogue, ["ft_transfer", { deposit: near(0.3) }]));
  t.is(outcome.value, false);
  t.true((await spentBy(account)) <= outcome.tokensBurnt);
});

test("gas counts only as far as it was burnt, however much is attached", async (t) => {
  const account = await openTrial();
  const outcome = await execute(account, transaction(app, ["record", { gas: 120n * TGAS }]));
  const spent = await spentBy(account);
  t.true(outcome.ok && spent > 0n && spent <= outcome.tokensBurnt);
});

test("calls cannot spend the repayment or the exit's gas", async (t) => {
  const account = await openTrial({ ...ANYTHING, floor: "0", repay: `${near(0.5)}` });
  const spend = (deposit) => transaction(app, ["record", { deposit }]);
  t.is((await execute(account, spend(near(0.25)), spend(near(0.25)))).error?.code, "BalanceTooLow");
  t.true((await execute(account, spend(near(0.3)))).ok);
  t.true((await account.balance()) >= near(0.5) + EXIT_RESERVE);
});

test.serial("two lists that overlap cannot spend the repayment, and what each did send counts", async (t) => {
  const account = await openTrial({ ...ANYTHING, floor: "0", repay: `${near(0.3)}` });
  const transactions = [near(0.01), near(0.4)].map((deposit) => transaction(app, ["record", { deposit }]));
  const list = () => account.prepare(account, "execute", { transactions }, { gas: 70n * TGAS });
  const outcomes = await chain.together([list(), list()]);
  t.deepEqual(outcomes.map(({ error }) => error?.code).sort(), ["BalanceTooLow", undefined]);
  t.true((await account.balance()) >= near(0.3) + EXIT_RESERVE);
  t.true((await spentBy(account)) > near(0.42));
});

// Each case has a method of its own, since the cases run side by side.
for (const [how, method, behaviour] of [
  ["behind a failed promise", "act", { kind: "failing_promise" }],
  ["with the answer false", "act_again", { kind: "answer", text: "false" }],
]) {
  test(`a deposit kept ${how} leaves the exit open, and the funder gets what was left to spend`, async (t) => {
    const payee = await chain.createAccount();
    const rules = { contracts: rogue.id, funder: payee.id, floor: `${near(0.5)}`, repay: `${near(0.2)}` };
    const account = await openTrial({ ...ANYTHING, ...rules });
    await rogue.misbehave(method, behaviour);
    const lose = (deposit) => execute(account, transaction(rogue, [method, { deposit }]));
    await lose(near(0.2));
    t.false(await canExit(account), "the rest can still be spent");
    await lose(near(0.05));
    t.true(await canExit(account));
    const leftToSpend = near(0.5) - (await spentBy(account));
    (await exit(account, newKey())).orThrow();
    t.is(await payee.balance(), near(1000.2) + leftToSpend);
  });
}

test("a holder whose app kept nearly everything exits with the repayment made and gas to spare", async (t) => {
  const payee = await chain.createAccount();
  const account = await openTrial({ ...ANYTHING, contracts: rogue.id, funder: payee.id, repay: `${near(0.2)}` });
  await rogue.misbehave("nft_mint", { kind: "failing_promise" });
  await execute(account, transaction(rogue, ["nft_mint", { deposit: near(0.6) }]));
  (await exit(account, newKey())).orThrow();
  t.true((await payee.balance()) > near(1000.2));
  t.true((await account.balance()) >= EXIT_RESERVE);
});

test.serial("a deposit on its way back does not open the exit, in any block", async (t) => {
  const account = await openTrial({ ...ANYTHING, floor: `${near(0.3)}` });
  const transactions = [transaction(app, ["fail", { deposit: near(0.8) }])];
  const call = account.prepare(account, "execute", { transactions }, { gas: 40n * TGAS });
  const leave = () =>
    account.prepare(account, "create_account_and_claim", { new_public_key: newKey() }, { gas: EXIT_GAS });
  const outcomes = await chain.inBlocks([[call, leave()], ...Array.from({ length: 4 }, () => [leave()])]);
  t.deepEqual(
    outcomes.flat().map(({ error }) => error?.code),
    ["CallFailed", ...Array(5).fill("FloorNotReached")],
  );
});

test.serial("gas in flight lets a holder keep no more than that gas and the exit's", async (t) => {
  const allowance = near(0.25);
  const account = await openTrial({ floor: `${near(0.1)}` }, { allowance });
  const buyGas = account.prepare(account, "execute", {}, { gas: 220n * TGAS });
  const leave = account.prepare(account, "create_account_and_claim", { new_public_key: newKey() }, { gas: EXIT_GAS });
  const [, outcome] = await chain.together([buyGas, leave]);
  t.true(outcome.ok);
  t.true((await account.balance()) <= allowance + EXIT_RESERVE);
});

async function executeWithLeastGas(account, ...transactions) {
  for (let gas = 20n * TGAS; ;) {
    const outcome = await account.tryCall(account, "execute", { transactions }, { gas });
    if (outcome.receipts[0].error?.code !== "GasTooLow") return outcome;
    gas = BigInt(outcome.error.facts.needed) + TGAS / 100n;
  }
}

test("the least gas that execute accepts is enough to report a failure", async (t) => {
  const outcome = await executeWithLeastGas(await openTrial(), transaction(app, ["fail", { deposit: 1n }]));
  t.is(outcome.error?.code, "CallFailed");
});

test.serial("a call whose callback ran out of gas holds the exit up only for a while", async (t) => {
  const account = await openTrial({ ...ANYTHING, floor: `${near(0.5)}` });
  const heavy = { ...transaction(app, ["record", { gas: TGAS }]), unread: Array(20_000).fill([]) };
  const outcome = await executeWithLeastGas(account, transaction(app, ["record", { deposit: near(0.5) }]), heavy);
  t.is(outcome.receipts.at(-1).error?.code, "GasTooLow");
  t.false(await canExit(account));
  await chain.provider.fastForward(1000);
  t.true(await canExit(account));
});

test("the exit opens at the floor, and calls end there", async (t) => {
  const account = await openTrial();
  const spend = () => execute(account, transaction(app, ["record", { deposit: near(0.1) }]));
  await spend();
  t.false(await canExit(account));
  t.is((await exit(account, newKey())).error?.code, "FloorNotReached");
  await spend();
  t.true(await canExit(account));
  t.is((await spend()).error?.code, "TrialOver");
});

test("the exit repays, and leaves the tokens, no code, no state and only the new key", async (t) => {
  const payee = await chain.createAccount();
  const account = await openTrial({ ...OVER, funder: payee.id, repay: `${near(0.25)}` });
  await ft.mint(account, 42n);
  const key = newKey();
  const outcome = (await exit(account, key.bare)).orThrow();

  t.is(await payee.balance(), near(1000.25));
  t.is(await account.balance(), near(0.75) - outcome.tokensBurnt);
  t.is(await ft.balanceOf(account), 42n);
  t.deepEqual(await keysOf(account), { [key.publicKey]: "FullAccess" });
  t.deepEqual(await stateOf(account), []);
  // An account and one full-access key, and not a byte of code.
  t.is(await account.storageUsage(), 182);
  await t.throwsAsync(account.view("get_rules"));
  await t.notThrowsAsync(chain.account(account.id, key).transfer(stranger, near(0.5)));
});

test("a failed exit loses nothing, whatever gas it ran out at", async (t) => {
  const payee = await chain.createAccount();
  const account = await openTrial({ ...OVER, funder: payee.id, repay: `${near(0.25)}` });
  const state = await stateOf(account);
  t.is((await exit(account, "not a key")).error?.code, "InvalidPublicKey");
  t.is((await exit(account, account.key)).error?.code, "TrialKeyReused");

  const args = { new_public_key: newKey("secp256k1") };
  for (let gas = TGAS; gas <= EXIT_GAS; gas += TGAS / 2n) {
    if ((await account.tryCall(account, "create_account_and_claim", args, { gas })).ok) break;
    t.deepEqual(await stateOf(account), state);
    t.deepEqual(Object.keys(await keysOf(account)), [account.key.publicKey]);
    t.is(await payee.balance(), near(1000));
  }
  t.is(await payee.balance(), near(1000.25));
});

test.serial("of two exits in one block only the first runs, and the funder is repaid once", async (t) => {
  const payee = await chain.createAccount();
  const account = await openTrial({ ...OVER, funder: payee.id, repay: `${near(0.25)}` });
  const keys = [newKey(), newKey()];
  const exits = keys.map((key) =>
    account.prepare(account, "create_account_and_claim", { new_public_key: key }, { gas: EXIT_GAS }),
  );
  const outcomes = await chain.together(exits);
  t.deepEqual(
    Object.keys(await keysOf(account)),
    keys.filter((_, i) => outcomes[i].ok).map((key) => key.publicKey),
  );
  t.is(outcomes.filter(({ ok }) => ok).length, 1);
  t.is(await payee.balance(), near(1000.25));
});

test("an account that cannot repay exits once someone has topped it up", async (t) => {
  const account = await openTrial({ ...OVER, repay: `${near(1.5)}` });
  t.false(await canExit(account));
  t.is((await exit(account, newKey())).error?.code, "CannotRepay");
  await stranger.transfer(account, near(1));
  t.true((await exit(account, newKey())).ok);
});

test("a repayment to an account that is gone stays with the holder", async (t) => {
  const account = await openTrial({ ...OVER, funder: chain.freshId("gone"), repay: `${near(0.25)}` });
  const outcome = await exit(account, newKey());
  t.true(outcome.ok);
  t.is(await account.balance(), near(1) - outcome.tokensBurnt);
});

test("only the funder can release a holder from the floor and the repayment", async (t) => {
  const account = await openTrial({ repay: `${near(0.25)}` });
  t.is((await stranger.tryCall(account, "release")).error?.code, "Unauthorized");
  await funder.call(account, "release");
  const outcome = (await exit(account, newKey())).orThrow();
  t.is(await account.balance(), near(1) - outcome.tokensBurnt);
});
