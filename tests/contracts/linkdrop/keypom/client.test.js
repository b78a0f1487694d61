// Keypom's own client, unmodified, pointed at this contract.
import test from "ava";
import { NEAR, near, newKey, newKeys, TGAS } from "../../../support/index.js";
import { gainOf, nearAsset } from "../core/setup.js";
import { codeOf, errorOf, MINUTE, startWorld, withTokens } from "./setup.js";
import { InMemoryKeyStore, KeyPair, keypom, Near } from "../../../support/keypom.js";

// It prints every step, with keys and arguments.
console.log = console.warn = () => {};

const keyStore = new InMemoryKeyStore();

const world = await startWorld(test, async (base) => {
  const connection = new Near({ networkId: "localnet", nodeUrl: base.chain.rpcUrl, keyStore });
  keypom.supportedKeypomContracts.localnet[base.drops.id] = true;
  await keypom.initKeypom({ near: connection, network: "localnet", keypomContractId: base.drops.id });

  async function connect({ id, key }) {
    await keyStore.setKey("localnet", id, KeyPair.fromString(key.secretKey));
    return connection.account(id);
  }
  const account = await connect(base.funder);
  // The client's deposits cover only part of what a key's gas now costs up front.
  await keypom.addToBalance({ account, amountNear: "1000" });
  return { ...(await withTokens(base)), app: await base.chain.deployRecorder("app"), connect, account };
});
const { chain, drops, funder, alice, bob, ft, nft, app, connect, account, dropInfo, creditOf } = world;

const createDrop = (options) => keypom.createDrop({ account, numKeys: 1, depositPerUseNEAR: "1", ...options });
const claim = (secretKey, options) => keypom.claim({ secretKey, accountId: alice.id, ...options });
/** It gives out secret keys without the prefix that it needs to read them again. */
const secretOf = ({ secretKeys }, index) => `ed25519:${secretKeys[index]}`;
const keyCount = (dropId) => keypom.getKeySupplyForDrop({ dropId });

// The client keeps its connection and its keys in one global, so every test is serial.

test.serial("a simple drop is claimed into an existing account and into a new one", async (t) => {
  const { keys, dropId } = await createDrop({ numKeys: 2 });
  t.is(await gainOf(alice, () => claim(secretOf(keys, 0))), NEAR);
  const [newcomer, key] = [chain.account(chain.freshId()), newKey()];
  await keypom.claim({ secretKey: secretOf(keys, 1), newAccountId: newcomer.id, newPublicKey: key.publicKey });
  t.deepEqual([await newcomer.balance(), await newcomer.accessKey(key)], [NEAR, "FullAccess"]);
  t.is(await keyCount(dropId), 0);
});

for (const kind of ["simple", "FT"]) {
  test.serial(`without a balance, the error for its ${kind} drop says exactly how much to add`, async (t) => {
    const newcomer = await chain.createAccount();
    await ft.mint(newcomer, 30n);
    const options = {
      account: await connect(newcomer),
      dropId: `${Date.now()}`,
      numKeys: 3,
      ftData: kind === "FT" ? { contractId: ft.id, senderId: newcomer.id, absoluteAmount: "10" } : undefined,
    };
    const shortfall = async () => BigInt(/shortfall\W+(\d+)/.exec((await errorOf(createDrop(options))).message)[1]);
    const amount = await shortfall();
    await keypom.addToBalance({ account: options.account, amountYocto: `${amount - 1n}` });
    t.is(await shortfall(), 1n);
    await keypom.addToBalance({ account: options.account, amountYocto: "1" });
    await createDrop(options);
    t.like(await dropInfo(options.dropId), { key_count: 3, registered_uses: 3 });
    t.is(await drops.balanceOf(newcomer), 0n);
  });
}

test.serial(
  "a hundred keys go in with one call, by createDrop and by addKeys, and deleteDrops takes all",
  async (t) => {
    const { dropId } = await createDrop({ numKeys: 100, depositPerUseNEAR: "0.01" });
    const { keys } = await keypom.addKeys({ account, dropId, numKeys: 100 });
    t.is(await keyCount(dropId), 200);
    t.is(await gainOf(alice, () => claim(secretOf(keys, 99))), near("0.01"));
    await keypom.deleteDrops({ account, dropIds: [dropId], withdrawBalance: false });
    t.is(await codeOf(dropInfo(dropId)), "UnknownDrop");
  },
);

test.serial("deleteKeys takes back ninety keys of a larger drop, or the hundred of a whole one", async (t) => {
  const { keys, dropId } = await createDrop({ numKeys: 90, depositPerUseNEAR: "0.01" });
  const added = await keypom.addKeys({ account, dropId, numKeys: 100 });
  await keypom.deleteKeys({ account, dropId, publicKeys: keys.publicKeys });
  t.is(await keyCount(dropId), 100);
  const publicKeys = (await keypom.getKeysForDrop({ dropId, limit: 100 })).map(({ pk }) => pk);
  t.deepEqual(publicKeys.toSorted(), added.keys.publicKeys.toSorted());
  await keypom.deleteKeys({ account, dropId, publicKeys });
  t.is(await codeOf(dropInfo(dropId)), "UnknownDrop");
});

test.serial("fifty keys with passwords go in with one call, by createDrop and by addKeys", async (t) => {
  const passwords = { numKeys: 50, basePassword: "open sesame", passwordProtectedUses: [1, 3] };
  const made = await createDrop({ ...passwords, depositPerUseNEAR: "0.01", config: { usesPerKey: 3 } });
  const added = await keypom.addKeys({ ...passwords, account, dropId: made.dropId });
  t.is(await keyCount(made.dropId), 100);
  for (const { keys } of [made, added]) {
    const [secretKey, publicKey] = [secretOf(keys, 49), keys.publicKeys[49]];
    t.is(await gainOf(alice, () => claim(secretKey)), 0n);
    const password = await keypom.hashPassword(`open sesame${publicKey}1`);
    t.is(await gainOf(alice, () => claim(secretKey, { password })), near("0.01"));
    t.is(await gainOf(alice, () => claim(secretKey)), near("0.01"));
  }
});

test.serial("an FT drop is stocked, extended, claimed both ways and taken back", async (t) => {
  const token = await chain.deployFt("coin");
  await token.mint(funder, 1000n);
  const ftData = { contractId: token.id, senderId: funder.id, absoluteAmount: "10" };
  const { keys, dropId } = await createDrop({ numKeys: 100, depositPerUseNEAR: "0.01", ftData });
  t.like(await dropInfo(dropId), { key_count: 100, registered_uses: 100 });
  await token.mint(funder, 20n);
  await keypom.addKeys({ account, dropId, numKeys: 2 });
  t.is(await token.balanceOf(drops), 1020n);

  const newAccountId = chain.freshId();
  await claim(secretOf(keys, 0));
  await keypom.claim({ secretKey: secretOf(keys, 1), newAccountId, newPublicKey: newKey().publicKey });
  t.deepEqual([await token.balanceOf(alice), await token.balanceOf(newAccountId)], [10n, 10n]);

  await keypom.deleteDrops({ account, dropIds: [dropId], withdrawBalance: false });
  t.is(await token.balanceOf(funder), 1000n);
  t.is(await codeOf(dropInfo(dropId)), "UnknownDrop");
});

test.serial("an NFT drop is stocked, extended, claimed both ways and taken back", async (t) => {
  await Promise.all(["1", "2", "3", "4"].map((tokenId) => nft.mint(funder, tokenId)));
  const nftData = { contractId: nft.id, senderId: funder.id, tokenIds: ["1", "2"] };
  const { keys, dropId } = await createDrop({ numKeys: 2, nftData });
  const added = await keypom.addKeys({ account, dropId, numKeys: 2, nftTokenIds: ["3", "4"] });
  t.is(await keypom.getNftSupplyForDrop({ dropId }), 4);
  t.deepEqual(await keypom.getNftTokenIDsForDrop({ dropId, start: 1, limit: 2 }), ["2", "3"]);

  const newAccountId = chain.freshId();
  await claim(secretOf(keys, 0));
  await keypom.claim({ secretKey: secretOf(keys, 1), newAccountId, newPublicKey: newKey().publicKey });
  await keypom.deleteKeys({ account, dropId, publicKeys: added.keys.publicKeys });
  const owners = await Promise.all(["1", "2", "3", "4"].map((tokenId) => nft.ownerOf(tokenId)));
  t.deepEqual(owners, [funder.id, funder.id, newAccountId, alice.id]);
  t.is(await codeOf(dropInfo(dropId)), "UnknownDrop");
});

test.serial("a function-call drop with a null use makes its call with the claimer's arguments", async (t) => {
  const call = {
    receiverId: app.id,
    methodName: "record",
    args: JSON.stringify({ text: "hello" }),
    attachedDeposit: `${near("0.1")}`,
    accountIdField: "guest",
    dropIdField: "origin.drop",
    userArgsRule: "FunderPreferred",
  };
  const { keys, dropId } = await createDrop({ config: { usesPerKey: 3 }, fcData: { methods: [null, [call], [call]] } });
  const secretKey = secretOf(keys, 0);
  t.is(await keypom.getCurMethodData({ secretKey }), null);
  await keypom.claim({ secretKey });
  t.like(await keypom.getCurMethodData({ secretKey }), [{ receiver_id: app.id, account_id_field: "guest" }]);

  await claim(secretKey, { fcArgs: [JSON.stringify({ text: "ignored", mood: "🙂" })] });
  const { args, deposit } = await app.lastCall();
  t.like(JSON.parse(args), { text: "hello", mood: "🙂", guest: alice.id, origin: { drop: dropId } });
  t.is(deposit, call.attachedDeposit);

  const newAccountId = chain.freshId();
  await keypom.claim({ secretKey, newAccountId, newPublicKey: newKey().publicKey });
  t.is(JSON.parse((await app.lastCall()).args).guest, newAccountId);
});

test.serial("a call gets the gas that the client names for it", async (t) => {
  const call = { receiverId: app.id, methodName: "record", args: "", attachedDeposit: "0" };
  const fcData = { methods: [[{ ...call, attachedGas: `${150n * TGAS}` }]] };
  const { keys } = await createDrop({ depositPerUseNEAR: "0", fcData });
  await claim(secretOf(keys, 0));
  t.true(BigInt((await app.lastCall()).prepaid_gas) >= 150n * TGAS);
});

test.serial("its configuration reaches the contract", async (t) => {
  const start = Number((await chain.now()) + 10n * MINUTE);
  const { dropId } = await createDrop({
    metadata: "launch",
    simpleData: { lazyRegister: true },
    config: {
      usesPerKey: 2,
      dropRoot: app.id,
      time: { start, interval: Number(MINUTE) },
      usage: {
        permissions: "create_account_and_claim",
        refundDeposit: true,
        autoDeleteDrop: true,
        autoWithdraw: true,
        accountCreationFields: { funderIdField: "sponsor" },
      },
    },
  });
  t.like(await keypom.getDropInformation({ dropId }), {
    metadata: "launch",
    simple: { lazy_register: true },
    config: {
      uses_per_key: 2,
      root_account_id: app.id,
      time: { start, interval: Number(MINUTE) },
      usage: {
        permissions: "create_account_and_claim",
        refund_deposit: true,
        auto_delete_drop: true,
        auto_withdraw: true,
        account_creation_fields: { funder_id_field: "sponsor" },
      },
    },
  });
});

test.serial("it claims a link of a v3-shaped drop too", async (t) => {
  const { key } = await world.createV3([{ uses: 1, assets: [nearAsset(NEAR)] }]);
  t.is(await gainOf(alice, () => claim(key.secretKey)), NEAR);
});

test.serial("a balance pays for a drop, and deleting it and withdrawing returns the whole balance", async (t) => {
  const own = { account: await connect(bob) };
  const balance = async () => BigInt(await keypom.getUserBalance({ accountId: bob.id }));
  await keypom.addToBalance({ ...own, amountNear: "10" });
  const { keys, dropId } = await createDrop({ ...own, numKeys: 2, useBalance: true });
  t.true((await balance()) < near(8));
  await keypom.deleteKeys({ ...own, dropId, publicKeys: keys.publicKeys[0] });
  t.is(await keyCount(dropId), 1);
  await keypom.deleteDrops({ ...own, dropIds: [dropId], withdrawBalance: false });
  t.is(await balance(), near(10));
  await keypom.withdrawBalance(own);
  t.is(await balance(), 0n);
});

test.serial("deleting can withdraw the balance too, also from a drop with no keys", async (t) => {
  const own = { account: await connect(bob) };
  await keypom.addToBalance({ ...own, amountNear: "10" });
  const { keys, dropId } = await createDrop(own);
  await keypom.deleteKeys({ ...own, dropId, publicKeys: keys.publicKeys, withdrawBalance: true });
  t.is(await drops.balanceOf(bob), 0n);

  await keypom.addToBalance({ ...own, amountNear: "10" });
  await createDrop({ ...own, numKeys: 0 });
  await createDrop(own);
  await keypom.deleteDrops({ ...own, drops: await keypom.getDrops({ accountId: bob.id, withKeys: true }) });
  t.deepEqual([await keypom.getDropSupplyForOwner({ accountId: bob.id }), await drops.balanceOf(bob)], [0, 0n]);
});

test.serial("it opens a sale, changes its terms and keeps its lists", async (t) => {
  const sale = { maxNumKeys: 2, pricePerKeyNEAR: "1", allowlist: [alice.id] };
  const { dropId } = await createDrop({ numKeys: 0, config: { sale } });
  const admitted = () => Promise.all([alice, bob].map(({ id }) => keypom.canUserAddKeys({ dropId, accountId: id })));
  const change = (name, { id }) => keypom[name]({ account, dropId, accountIds: [id] });

  t.deepEqual(await admitted(), [true, false]);
  await change("addToSaleAllowlist", bob);
  await change("addToSaleBlocklist", alice);
  t.deepEqual(await admitted(), [false, true]);
  await change("removeFromSaleBlocklist", alice);
  await change("removeFromSaleAllowlist", bob);
  t.deepEqual(await admitted(), [true, false]);

  await keypom.updateSale({ account, dropId, pricePerKeyNEAR: "3" });
  // Its addKeys refuses anyone but the funder, so a buyer calls the contract.
  const order = { drop_id: dropId, public_keys: newKeys(1) };
  t.is(await creditOf(funder, () => alice.call(drops, "add_keys", order, { deposit: near(5) })), near(3));
});

test.serial("its views read keys and drops", async (t) => {
  const supply = await keypom.getKeyTotalSupply();
  const { keys, dropId } = await createDrop({ numKeys: 3 });
  const [publicKey, secretKey] = [keys.publicKeys[0], secretOf(keys, 0)];
  const listed = (infos) => infos.map((info) => info?.pk);

  t.is(await keypom.getKeyTotalSupply(), supply + 3);
  t.is(await keypom.getKeyBalance({ publicKey }), `${NEAR}`);
  t.like(await keypom.getKeyInformation({ secretKey }), { drop_id: dropId, pk: publicKey, remaining_uses: 1 });
  const batch = await keypom.getKeyInformationBatch({ publicKeys: [publicKey, newKey().publicKey] });
  t.deepEqual(listed(batch), [publicKey, undefined]);
  t.deepEqual(listed(await keypom.getKeys({ start: supply, limit: 2 })), keys.publicKeys.slice(0, 2));
  t.deepEqual(listed(await keypom.getKeysForDrop({ dropId, start: 1 })), keys.publicKeys.slice(1));
  t.deepEqual(listed((await keypom.getDropInformation({ secretKey, withKeys: true })).keys), keys.publicKeys);

  const count = await keypom.getDropSupplyForOwner({ accountId: funder.id });
  t.like(await keypom.getDrops({ accountId: funder.id, start: count - 1, limit: 1 }), [{ drop_id: dropId }]);
  t.like(await keypom.getContractSourceMetadata(), { version: "test" });
});

test.serial("its view of one key throws once the key is spent", async (t) => {
  const secretKey = secretOf((await createDrop()).keys, 0);
  await claim(secretKey);
  await t.throwsAsync(keypom.getKeyInformation({ secretKey }), { message: /UnknownKey/ });
});
