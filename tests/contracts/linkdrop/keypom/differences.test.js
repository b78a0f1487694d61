// Rows of docs/from-keypom.md that no other test shows.
import test from "ava";
import { addKey, AccessKey } from "near-workspaces";
import { near, newKey, TGAS } from "../../../support/index.js";
import { nearAsset, refusalOf } from "../core/setup.js";
import { codeOf, errorOf, startWorld, withTokens } from "./setup.js";

const { drops, funder, alice, nft, recorder, createV2, createV3, dropInfo, keyInfo, creditOf, stockNfts } =
  await startWorld(test, async (world) => ({
    ...(await withTokens(world)),
    recorder: await world.chain.deployRecorder(),
  }));

const call = (fields) => ({ receiver_id: recorder, method_name: "record", args: "", attached_deposit: 0n, ...fields });
const withCalls = (methods) =>
  createV2({ deposit_per_use: 0n, config: { uses_per_key: methods.length }, fc: { methods } });
const teraGasOf = async ({ dropId }) => BigInt((await dropInfo(dropId)).required_gas) / TGAS;

test.serial("a key with the allowance of a default Keypom link cannot buy that link's 100 TGas", async (t) => {
  const key = newKey();
  const permission = { functionCall: { receiverId: recorder.id, methodNames: [], allowance: near("0.020248") } };
  await recorder.transact(recorder, [addKey(key.pair.getPublicKey(), new AccessKey({ nonce: 0n, permission }))]);
  const { message } = await errorOf(recorder.call(recorder, "record", {}, { key, gas: 100n * TGAS }));
  t.regex(message, /not have enough balance 0.020248 for transaction costing 0.10/);
});

test.serial("a use asks for 100 TGas if only some of its calls name their gas", async (t) => {
  const named = call({ attached_gas: 10n * TGAS });
  t.is(await teraGasOf(await withCalls([[named]])), 30n);
  t.is(await teraGasOf(await withCalls([[named, call()]])), 100n);
});

test.serial("ten calls that name no gas ask for more than 100 TGas", async (t) => {
  t.true((await teraGasOf(await withCalls([Array(10).fill(call())]))) > 100n);
});

test.serial("a key shows the gas of its next use, and the drop the most gas of any", async (t) => {
  const drop = await withCalls([[call({ attached_gas: 50n * TGAS })], [call()]]);
  t.is((await drops.view("get_drop_information", { key: drop.key })).required_gas, `${70n * TGAS}`);
  t.is(await teraGasOf(drop), 100n);
});

test.serial(
  "a field path through a non-object is refused at creation, or at the claim with the use kept",
  async (t) => {
    const injected = { account_id_field: "a.b" };
    t.is(await codeOf(withCalls([[call({ ...injected, args: '{"a":5}' })]])), "InvalidArgument");
    const { key } = await withCalls([[call({ ...injected, user_args_rule: "AllUser" })]]);
    t.truthy(refusalOf(await drops.claim(key, { account_id: alice, fc_args: ['{"a":5}'] })));
    t.like(await keyInfo(key), { remaining_uses: 1 });
  },
);

test.serial("an NFT's storage comes back when it is withdrawn or claimed", async (t) => {
  const { dropId, key } = await createV2({ nft: { contract_id: nft }, config: { uses_per_key: 2 } });
  const charge = -(await creditOf(funder, () => stockNfts(dropId, ["a".repeat(200)])));
  t.true(charge > near("0.002"));
  t.is(await creditOf(funder, () => funder.call(drops, "refund_assets", { drop_id: dropId })), charge);
  await stockNfts(dropId, ["b".repeat(200)]);
  const { reserve } = await drops.view("quote_keys", { drop_id: dropId, key_count: 1 });
  const credit = await creditOf(funder, () => drops.claim(key, { account_id: alice }));
  // The use's deposit for a record of what might not have arrived comes back with it.
  t.is(credit, charge + near("0.00168"));
  t.true(BigInt(reserve) > 2n * near("0.00168"));
});

test.serial(
  "a dotted field for the root, an empty id, a group of no uses and a spare password are refused",
  async (t) => {
    const group = { uses: 1, assets: [nearAsset(1n)] };
    const usage = { account_creation_fields: { account_id_field: "a.b" } };
    t.is(await codeOf(createV2({ config: { usage } })), "InvalidArgument");
    t.is(await codeOf(createV3([group], { drop_id: "" })), "InvalidArgument");
    t.is(await codeOf(createV3([{ ...group, uses: 0 }])), "InvalidArgument");
    t.is(await codeOf(createV3([group], { each: { password_by_use: { 2: "00".repeat(32) } } })), "LimitExceeded");
  },
);

test.serial("keep_empty_drop: false deletes a drop whose config keeps it", async (t) => {
  const { dropId } = await createV3([{ uses: 1, assets: [null] }], { drop_config: { delete_empty_drop: false } });
  await funder.call(drops, "delete_keys", { drop_id: dropId, keep_empty_drop: false });
  t.is(await codeOf(dropInfo(dropId)), "UnknownDrop");
});
