// Trial drops made, claimed and used by Keypom's own client.
import test from "ava";
import wabt from "wabt";
import { newDropId } from "../../../src/client/index.ts";
import {
  claimTrial,
  createTrialDrop,
  exitTrial,
  getTrial,
  keypomTrialOptions,
} from "../../../src/client/trial/index.ts";
import { actions, keyFromSecret, near, newKey, startChainWith, TGAS } from "../../support/index.js";
import { installTestnetRegistrar } from "../../support/registrar.js";
import { clientFor, keysOf, publishCode, stateOf } from "../../client/trial/support.js";
import { InMemoryKeyStore, KeyPair, keypom, Near } from "../../support/keypom.js";

const { chain, app, funder, stranger } = await startChainWith("app", "funder", "stranger");
await installTestnetRegistrar(chain);
const drops = await chain.deployLinkdrop("keypom", { root: chain.root });
const codeHash = await publishCode(chain);

// Its estimate of a drop's cost predates today's gas prices.
await funder.call(drops, "add_to_balance", {}, { deposit: near(2) });
// It also prints every step, with keys and arguments.
console.log = console.warn = () => {};

const keyStore = new InMemoryKeyStore();
await keyStore.setKey("localnet", funder.id, KeyPair.fromString(funder.key.secretKey));
const connection = new Near({ networkId: "localnet", nodeUrl: chain.rpcUrl, keyStore });
await keypom.initKeypom({ near: connection, network: "localnet", keypomContractId: drops.id });
test.after.always(() => chain.stop());

const visitor = clientFor(chain, drops.id);
const TERMS = {
  contracts: [{ contractId: app.id, methods: ["record"], maxDeposit: "0.1 NEAR" }],
  startingBalance: "1 NEAR",
  spend: "0.1 NEAR",
  repay: "0.2 NEAR",
  repayTo: funder.id,
};

async function keypomLink(changes) {
  const { keys } = await keypom.createTrialAccountDrop({
    account: await connection.account(funder.id),
    numKeys: 1,
    config: { dropRoot: chain.root.id },
    ...keypomTrialOptions({ ...TERMS, codeHash }),
    ...changes,
  });
  return keyFromSecret(`ed25519:${keys.secretKeys[0]}`);
}

async function keypomClaim(key, accountId = chain.freshId()) {
  await keypom.claimTrialAccountDrop({ secretKey: key.secretKey, desiredAccountId: accountId });
  return chain.account(accountId, key);
}

/** A contract of the size of Keypom's, whose `setup` stores its arguments. */
async function callersOwnContract() {
  const text = `(module
    (import "env" "input" (func $input (param i64)))
    (import "env" "storage_write" (func $write (param i64 i64 i64 i64 i64) (result i64)))
    (memory 1)
    (data (i32.const 0) "${"r".repeat(28_500)}")
    (func (export "setup")
      (call $input (i64.const 0))
      (drop (call $write (i64.const 1) (i64.const 0) (i64.const -1) (i64.const 0) (i64.const 1)))))`;
  return [...(await wabt()).parseWat("own.wat", text).toBinary({}).buffer];
}

// Keypom's client keeps its connection and its keys in one global.
test.serial(
  "a caller's own contract is deployed and set up, after a taken name has left the link usable",
  async (t) => {
    const contractBytes = await callersOwnContract();
    const key = await keypomLink({ contractBytes });
    await keypomClaim(key, stranger.id).catch(() => undefined);
    t.is((await drops.view("get_key_information", { key })).remaining_uses, 1);

    const account = await keypomClaim(key);
    t.deepEqual([...(await chain.provider.viewCode(account.id))], contractBytes);
    t.deepEqual(Object.keys(await keysOf(account)), [key.publicKey]);
    t.is(await account.balance(), near(1.3));
    const [{ value }] = await stateOf(account);
    t.like(JSON.parse(atob(value)), { "|kP|funder": `${funder.id}|kS|`, "|kP|floor": `${near(1.2)}|kS|` });
  },
);

test.serial("the loader gives Keypom's client our contract, from the claim through a call to the exit", async (t) => {
  const key = await keypomLink();
  const account = await keypomClaim(key);
  const holder = { accountId: account.id, secretKey: key.secretKey };
  t.like(await getTrial(visitor, holder), { balance: near(1.3), leftToSpend: near(0.1), rules: { repay: near(0.2) } });
  t.is((await account.accessKey(key)).FunctionCall.allowance, `${near(0.25)}`);
  t.false(await keypom.canExitTrial({ trialAccountId: account.id }));

  await keypom.trialCallMethod({
    trialAccountId: account.id,
    trialAccountSecretKey: key.secretKey,
    contractId: app.id,
    methodName: "record",
    args: { text: 'a "quoted" é' },
    attachedGas: `${30n * TGAS}`,
    attachedDeposit: `${near(0.1)}`,
  });
  t.like(await app.lastCall(), { predecessor_id: account.id, args: JSON.stringify({ text: 'a "quoted" é' }) });
  t.true(await keypom.canExitTrial({ trialAccountId: account.id }));

  const { publicKey } = newKey();
  await exitTrial(visitor, { ...holder, newPublicKey: publicKey });
  t.deepEqual(await keysOf(account), { [publicKey]: "FullAccess" });
});

test.serial("under the loader, a claimer can neither add a key nor set rules of their own", async (t) => {
  const key = await keypomLink();
  const accountId = chain.freshId();
  const markers = { INSERT_NEW_ACCOUNT: accountId, INSERT_TRIAL_PUBLIC_KEY: key };
  const fc_args = [JSON.stringify({ ...markers, options: { full_access_keys: [newKey()] } }), null];
  const claim = drops.prepareClaim(key, { account_id: accountId, fc_args }, { gas: 150n * TGAS });
  // The holder puts the link's key on an account of their own, so that their `setup` passes for the claim's.
  await stranger.transact(stranger, [actions.addFullAccessKey(key)]);
  const ownRules = { contracts: stranger.id, amounts: "*", methods: "*", funder: stranger.id, floor: "0" };
  const races = Array.from({ length: 10 }, () => [stranger.prepare(accountId, "setup", ownRules, { key })]);
  const [, ...raced] = await chain.inBlocks([[claim], ...races]);

  t.true(
    raced.some(([{ ok }]) => ok),
    "one of them came first",
  );
  t.like((await getTrial(visitor, { accountId })).rules, { funderId: funder.id, contracts: [{ contractId: app.id }] });
  t.deepEqual(Object.keys(await keysOf(chain.account(accountId))), [key.publicKey]);
});

test.serial("an account whose key began with no cap cannot exit early by having gas in flight", async (t) => {
  const terms = { ...TERMS, startingBalance: "1.3 NEAR", spend: "1 NEAR", gasAllowance: "1 NEAR", codeHash };
  const account = await keypomClaim(await keypomLink(keypomTrialOptions(terms)));
  const buyGas = () => account.prepare(account, "execute", {}, { gas: 200n * TGAS });
  const args = { new_public_key: newKey() };
  const leave = account.prepare(account, "create_account_and_claim", args, { gas: 20n * TGAS });
  // The exit looks at the balance in two blocks.
  const [outcomes] = await chain.inBlocks([
    [buyGas(), buyGas(), leave],
    [buyGas(), buyGas()],
  ]);
  t.is(outcomes[2].error?.code, "FloorNotReached");
});

test.serial("either client claims the other's trial links", async (t) => {
  const theirs = await claimTrial(visitor, await keypomLink());
  t.not(await getTrial(visitor, theirs), null);

  const key = newKey();
  const links = [{ publicKey: key.publicKey }];
  await createTrialDrop(clientFor(chain, drops.id, funder), { dropId: newDropId(), links, codeHash, terms: TERMS });
  t.not(await getTrial(visitor, { accountId: (await keypomClaim(key)).id }), null);
});
