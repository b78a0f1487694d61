import { createHash } from "node:crypto";
import test from "ava";
import bs58 from "bs58";
import { assemble } from "./contract.js";
import { actions, failureOf, NEAR, newKey, outcomesOf, startNode, TGAS, tokensBurnt } from "./node.js";

const node = await startNode();
const idle = assemble({ claim: () => [], other: () => [], fail: (host) => [host.panic()] });
test.after.always(() => node.stop());

const YOCTO_PER_GAS = 10n ** 8n;
const pay = [actions.transfer(1n)];
const accounts = (count) =>
  Array.from({ length: count }).reduce(async (made) => [...(await made), await node.createAccount()], []);

test.serial("a transfer costs its two fees, and the surplus of the gas purchase comes back", async (t) => {
  const [alice, bob] = await accounts(2);
  const result = await node.send(alice, bob.id, [actions.transfer(NEAR)]);
  t.deepEqual(
    outcomesOf(result).map(({ gas_burnt }) => gas_burnt),
    [223_182_562_500, 223_182_562_500, 223_182_562_500],
  );
  t.is(tokensBurnt(result), 446_365_125_000n * YOCTO_PER_GAS);
  t.is(await node.balance(alice.id), 99n * NEAR - tokensBurnt(result));
  t.is(await node.balance(bob.id), 101n * NEAR);
  t.deepEqual(await node.heights(result), [0, 1, 2]);
});

test.serial("a new account costs its creator 0.00628 NEAR beyond gas, and may hold nothing", async (t) => {
  const alice = await node.createAccount();
  const id = `child.${alice.id}`;
  const result = await node.send(alice, id, [
    actions.createAccount(),
    actions.addKey(newKey().getPublicKey(), actions.fullAccessKey()),
  ]);
  const [, creation] = outcomesOf(result);
  t.is(BigInt(creation.tokens_burnt) - BigInt(creation.gas_burnt) * YOCTO_PER_GAS, (628n * NEAR) / 100_000n);
  t.is(await node.balance(alice.id), 100n * NEAR - tokensBurnt(result));
  t.like(await node.query("view_account", id), { amount: "0", storage_usage: 182 });
});

test.serial("only a parent or the registrar can create an account", async (t) => {
  const alice = await node.createAccount();
  const refusal = async (id) => Object.keys(failureOf(await node.send(alice, id, [actions.createAccount()])))[0];
  t.is(await refusal("stranger.test.near"), "CreateAccountNotAllowed");
  t.is(await refusal("toplevel"), "CreateAccountOnlyByRegistrar");
  t.is(await refusal("test.near"), "AccountAlreadyExists");
  t.is(await refusal("a".repeat(64)), "OnlyImplicitAccountCreationAllowed");
});

test.serial("a transfer to a missing account comes back", async (t) => {
  const alice = await node.createAccount();
  const result = await node.send(alice, "nobody.test.near", [actions.transfer(NEAR)]);
  t.deepEqual(result.status.Failure, {
    ActionError: { index: 0, kind: { AccountDoesNotExist: { account_id: "nobody.test.near" } } },
  });
  t.is(await node.balance(alice.id), 100n * NEAR - tokensBurnt(result));
});

test.serial("a lone transfer creates an implicit account, whose key then signs", async (t) => {
  const key = newKey();
  const id = Buffer.from(key.getPublicKey().data).toString("hex");
  t.truthy(failureOf(await node.send(node.root, id, [...pay, ...pay])).AccountDoesNotExist);
  await node.send(node.root, id, [actions.transfer(NEAR)]);
  t.deepEqual((await node.send({ id, key }, `0x${"1".repeat(40)}`, pay)).status, { SuccessValue: "" });
  t.deepEqual((await node.query("view_access_key_list", `0x${"1".repeat(40)}`)).keys, []);
});

test.serial("a failing action undoes the whole batch", async (t) => {
  const alice = await node.createAccount();
  const key = newKey();
  const add = actions.addKey(key.getPublicKey(), actions.fullAccessKey());
  const result = await node.send(alice, alice.id, [add, add]);
  t.like(result.status.Failure.ActionError, { index: 1, kind: { AddKeyAlreadyExists: { account_id: alice.id } } });
  t.regex((await node.accessKey({ id: alice.id, key })).error, /does not exist while viewing/);
  t.is((await node.query("view_account", alice.id)).storage_usage, 182);
});

test.serial("nobody changes another account's keys or code", async (t) => {
  const [alice, bob] = await accounts(2);
  for (const action of [
    actions.deleteKey(bob.key.getPublicKey()),
    actions.deployContract(idle),
    actions.deleteAccount(alice.id),
  ]) {
    t.deepEqual(failureOf(await node.send(alice, bob.id, [action])), {
      ActorNoPermission: { account_id: bob.id, actor_id: alice.id },
    });
  }
});

test.serial("storage must be staked, by a receiver and by a signer", async (t) => {
  const alice = await node.createAccount({ balance: NEAR / 2n });
  const tooBig = await node.send(alice, alice.id, [actions.deployContract(Buffer.alloc(60_000))]);
  t.like(tooBig.status.Failure.ActionError, { index: null, kind: { LackBalanceForState: { account_id: alice.id } } });
  await node.send(alice, alice.id, [actions.deployContract(Buffer.alloc(30_000))]);
  t.is((await node.query("view_account", alice.id)).storage_usage, 30_182);
  t.truthy((await node.rejection(alice, node.root.id, [actions.transfer(NEAR / 4n)])).LackBalanceForState);
});

test.serial("deleting an account pays its beneficiary and removes its keys", async (t) => {
  const [alice, bob] = await accounts(2);
  const result = await node.send(alice, alice.id, [actions.deleteAccount(bob.id)]);
  // The gas surplus is refunded to an account that no longer exists, and so is lost.
  const lost = BigInt(outcomesOf(result)[1].gas_burnt) * 9n * YOCTO_PER_GAS;
  t.is(await node.balance(bob.id), 200n * NEAR - tokensBurnt(result) - lost);
  t.deepEqual((await node.query("view_access_key_list", alice.id)).keys, []);
});

test.serial("a key needs the full purchase price as allowance, and gets back what was not burnt", async (t) => {
  const contract = await node.createAccount({ code: idle });
  const claim = [actions.call("claim", { args: "x".repeat(145), gas: 30 * TGAS })];
  const needed = 30_919_234_379_110_000_000_000n;
  const short = await node.addCallKey(contract, ["claim"], needed - 1n);
  t.like((await node.rejection(short, contract.id, claim)).InvalidAccessKeyError.NotEnoughAllowance, {
    cost: `${needed}`,
  });
  const link = await node.addCallKey(contract, ["claim"], needed);
  const result = await node.send(link, contract.id, claim);
  t.is((await node.accessKey(link)).permission.FunctionCall.allowance, `${needed - tokensBurnt(result)}`);
  t.deepEqual(await node.heights(result), [0, 0, 1]);
});

test.serial("a function-call key stakes its bytes, and can only call its methods on its receiver", async (t) => {
  const contract = await node.createAccount({ code: idle });
  const link = await node.addCallKey(contract, ["claim", "create_account_and_claim"], NEAR);
  t.is((await node.query("view_account", contract.id)).storage_usage, 182 + idle.length + 144 + contract.id.length);
  const refusal = async (receiverId, list) => (await node.rejection(link, receiverId, list)).InvalidAccessKeyError;
  t.is(await refusal(contract.id, pay), "RequiresFullAccess");
  t.is(await refusal(contract.id, [actions.call("claim"), actions.call("claim")]), "RequiresFullAccess");
  t.is(await refusal(contract.id, [actions.call("claim", { deposit: 1n })]), "DepositWithFunctionCall");
  t.deepEqual(await refusal(contract.id, [actions.call("other")]), { MethodNameMismatch: { method_name: "other" } });
  t.truthy((await refusal(node.root.id, [actions.call("claim")])).ReceiverMismatch);
});

test.serial("a rejected transaction says why, and costs nothing", async (t) => {
  const alice = await node.createAccount();
  const { nonce } = await node.accessKey(alice);
  const refusal = (list, overrides) => node.rejection(alice, node.root.id, list, overrides);
  t.deepEqual(await refusal(pay, { nonce }), { InvalidNonce: { tx_nonce: nonce, ak_nonce: nonce } });
  t.truthy((await refusal(pay, { nonce: 1e15 })).NonceTooLarge);
  t.is(await refusal(pay, { signWith: newKey() }), "InvalidSignature");
  t.is(await refusal(pay, { blockHash: "1".repeat(32) }), "Expired");
  t.truthy((await refusal([actions.transfer(100n * NEAR)])).NotEnoughBalance);
  t.truthy((await refusal(Array(101).fill(pay[0]))).ActionsValidation.TotalNumberOfActionsExceeded);
  t.truthy((await refusal([actions.call("a", { gas: 1000 * TGAS + 1 })])).ActionsValidation.TotalPrepaidGasExceeded);
  t.is((await refusal([actions.call("a", { gas: 0 })])).ActionsValidation, "FunctionCallZeroAttachedGas");
  t.is((await refusal([actions.deleteAccount("test.near"), ...pay])).ActionsValidation, "DeleteActionMustBeFinal");
  t.truthy((await node.rejection({ id: "nobody.near", key: alice.key }, alice.id, pay)).SignerDoesNotExist);
  t.truthy(
    (await node.rejection({ id: alice.id, key: newKey() }, alice.id, pay)).InvalidAccessKeyError.AccessKeyNotFound,
  );
  t.is(await node.balance(alice.id), 100n * NEAR);
  t.like(await node.accessKey(alice), { nonce });
});

test.serial("a secp256k1 key signs, and no other can sign for it", async (t) => {
  const alice = await node.createAccount();
  const signer = { id: alice.id, key: newKey("secp256k1") };
  await node.send(alice, alice.id, [actions.addKey(signer.key.getPublicKey(), actions.fullAccessKey())]);
  t.is(await node.rejection(signer, node.root.id, pay, { signWith: newKey("secp256k1") }), "InvalidSignature");
  t.deepEqual((await node.send(signer, node.root.id, pay)).status, { SuccessValue: "" });
});

test.serial("a transaction sent twice runs once", async (t) => {
  const [alice, bob] = await accounts(2);
  const signed = await node.sign(alice, bob.id, pay);
  const first = await node.rpc("broadcast_tx_commit", [signed]);
  t.deepEqual(await node.rpc("send_tx", { signed_tx_base64: signed }), first);
  t.is(await node.balance(bob.id), 100n * NEAR + 1n);
});

test.serial("a relayer pays for a meta transaction, which cannot be replayed", async (t) => {
  const [alice, bob, relayer] = await accounts(3);
  const { nonce, block_height } = await node.accessKey(alice);
  const publicKey = alice.key.getPublicKey();
  const delegateAction = {
    senderId: alice.id,
    receiverId: bob.id,
    actions: pay,
    nonce: nonce + 1,
    maxBlockHeight: block_height + 1000,
    publicKey,
  };
  const { signature } = alice.key.sign(
    createHash("sha256").update(actions.encodeDelegateAction(delegateAction)).digest(),
  );
  const relayed = [
    { signedDelegate: { delegateAction, signature: new actions.Signature({ keyType: 0, data: signature }) } },
  ];
  const result = await node.send(relayer, alice.id, relayed);
  const balances = await Promise.all([alice, bob, relayer].map(({ id }) => node.balance(id)));
  t.deepEqual(balances, [100n * NEAR, 100n * NEAR + 1n, 100n * NEAR - 1n - tokensBurnt(result)]);
  t.truthy(failureOf(await node.send(relayer, alice.id, relayed)).DelegateActionInvalidNonce);
});

test.serial("a global contract is paid for once, and its users stake only its name", async (t) => {
  const codeHash = createHash("sha256").update(idle).digest();
  const publisher = await node.createAccount({
    code: (id) =>
      assemble({
        publish: (host) => [
          host.promise_batch_action_deploy_global_contract(host.promise_batch_create(id), idle),
          host.promise_batch_action_deploy_global_contract_by_account_id(0, idle),
        ],
      }),
  });
  const userOf = (use) =>
    node.createAccount({
      code: (id) => assemble({ adopt: (host) => [use(host, host.promise_batch_create(id)), host.promise_return(0)] }),
    });
  const byHash = await userOf((host, promise) => host.promise_batch_action_use_global_contract(promise, codeHash));
  const byName = await userOf((host, promise) =>
    host.promise_batch_action_use_global_contract_by_account_id(promise, publisher.id),
  );
  const call = (account, method) => node.send(node.root, account.id, [actions.call(method)]);

  t.truthy(failureOf(await call(byHash, "adopt")).GlobalContractDoesNotExist);
  await call(publisher, "publish");
  t.is(await node.balance(publisher.id), 100n * NEAR - 2n * BigInt(idle.length) * 10n ** 20n);
  for (const user of [byHash, byName]) {
    await call(user, "adopt");
    t.deepEqual((await call(user, "claim")).status, { SuccessValue: "" });
  }
  t.like(await node.query("view_account", byHash.id), {
    storage_usage: 182 + 32,
    global_contract_hash: bs58.encode(codeHash),
  });
  t.like(await node.query("view_account", byName.id), {
    storage_usage: 182 + publisher.id.length,
    global_contract_account_id: publisher.id,
  });
});
