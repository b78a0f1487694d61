// Generated arguments and replies: a named error or the right result.
import test from "ava";
import fc from "fast-check";
import { POAP_MINT_FIELDS } from "../../../src/contracts/poap/wire.ts";
import { awkwardText, garbled, parsedByNode, repliesLike, sample, trapsIn } from "../../support/generated.js";
import { near, readWasm, startChainWith } from "../../support/index.js";
import { anyValue, spoilt, toJson, wrongValuesAt } from "../linkdrop/safety/support/mutations.js";
import { call, sendInBlocks } from "../linkdrop/safety/support/sender.js";

// The root owns the collection, the series and its first token. The rogue is a linkdrop, and a receiver of tokens.
const { chain, rogue, alice } = await startChainWith("rogue", "alice");
const { root } = chain;
const [poap, blank] = await Promise.all([chain.deployPoap(rogue), chain.deploy("blank", "poap")]);

const MINT = { "mint_id!": "7000", "receiver_id!": root };
const DEPOSIT = { deposit: near(1) };
await root.call(poap, "create_series", { mint_id: 7000, metadata: {}, royalty: { [alice]: 100 } }, DEPOSIT);

async function newToken() {
  return (
    await root.call(poap, "nft_mint", toJson({ ...MINT, funder_id: root, keypom_args: POAP_MINT_FIELDS }), DEPOSIT)
  ).value;
}

const ofToken = { "token_id!": await newToken() };
test.after.always(() => chain.stop());

const ofAccount = { "account_id!": alice };
const page = { from_index: 0n, limit: 1 };
// A transfer to the owner is parsed in full and then refused, so the token stays where it is.
const transfer = { ...ofToken, "receiver_id!": root, approval_id: 1, memo: "m" };
const sale = { "balance!": 1n, max_len_payout: 9 };
const metadata = { title: "t", description: "d", media: "m", copies: 9, extra: "e", reference: "r" };
const CASES = Object.entries({
  new: { "owner_id!": alice, "metadata!": { "spec!": "s", "name!": "n", "symbol!": "s", icon: "i" } },
  new_default_meta: { "owner_id!": alice },
  add_approved_minter: ofAccount,
  remove_approved_minter: ofAccount,
  is_approved_minter: ofAccount,
  create_series: { "metadata!": metadata, royalty: { [alice]: 100 } },
  update_mint_id: { "old_mint_id!": 8000n, "new_mint_id!": 9000n },
  nft_mint: { ...MINT, keypom_args: { "account_id_field!": "receiver_id", "drop_id_field!": "mint_id" } },
  get_series_info: { "mint_id!": 7000n },
  get_series: page,
  nft_supply_for_series: { "series_id!": 1 },
  nft_tokens_for_series: { "series_id!": 1, ...page },
  nft_transfer: transfer,
  nft_transfer_call: { ...transfer, "msg!": "m" },
  nft_transfer_payout: { ...transfer, ...sale },
  nft_payout: { ...ofToken, ...sale },
  nft_token: ofToken,
  nft_approve: { ...ofToken, ...ofAccount, msg: "m" },
  nft_revoke: { ...ofToken, ...ofAccount },
  nft_revoke_all: ofToken,
  nft_is_approved: { ...ofToken, "approved_account_id!": alice, approval_id: 1 },
  nft_tokens: page,
  nft_supply_for_owner: ofAccount,
  nft_tokens_for_owner: { ...ofAccount, ...page },
});

const INPUT_ERRORS = /^(InvalidArgument|InvalidJson|LimitExceeded|FieldNotInjected)$/;

async function send(method, inputs) {
  const [signer, receiver] = method.startsWith("new") ? [blank, blank] : [root, poap];
  const deposit = /transfer|revoke/.test(method) ? 1n : /create_series|nft_(mint|approve)/.test(method) ? near(1) : 0n;
  const calls = inputs.map((input) => call(signer, receiver, method, input, { deposit }));
  const [outcomes] = await sendInBlocks(chain, [calls]);
  return outcomes.map((outcome, index) => ({
    input: `${method} ${inputs[index]}`.slice(0, 400),
    code: outcome.receipts[0].error?.code,
    traps: trapsIn(outcome, receiver),
  }));
}

const replying = (method, text) => call(root, rogue, "set_behaviour", { method, behaviour: { kind: "answer", text } });

test.serial("a wrong value in any place gets an error that says so", async (t) => {
  for (const [method, args] of CASES) {
    const results = await send(method, spoilt(method, args, wrongValuesAt, 2));
    t.deepEqual(
      results.filter(({ code }) => !INPUT_ERRORS.test(code)),
      [],
    );
  }
});

test.serial("the arguments that these tests spoil are valid, and cover every method that takes any", async (t) => {
  const methods = WebAssembly.Module.exports(new WebAssembly.Module(readWasm("poap"))).map(({ name }) => name);
  const takesNone = /resolve|refuse|metadata|total_supply|get_supply|^memory$|^__/;
  t.deepEqual(CASES.map(([method]) => method).sort(), methods.filter((name) => !takesNone.test(name)).sort());
  for (const [method, args] of CASES) t.notRegex(`${(await send(method, [toJson(args)]))[0].code}`, INPUT_ERRORS);
});

test.serial("a series keeps any text and any timestamp as it was given", async (t) => {
  const timestamp = fc.oneof(fc.maxSafeNat(), awkwardText);
  const fields = fc.record({ title: awkwardText, extra: awkwardText, issued_at: timestamp });
  for (const given of sample(fields, 10)) {
    const { value } = await root.call(poap, "create_series", { metadata: given }, DEPOSIT);
    t.like(await poap.view("get_series_info", { series_id: value }), { metadata: { ...given } });
  }
});

test.serial("whatever a receiver replies, it keeps the token only by saying false", async (t) => {
  for (const text of sample(repliesLike("false"), 15)) {
    const args = { token_id: await newToken(), receiver_id: rogue, msg: "" };
    const sending = call(root, poap, "nft_transfer_call", args, { deposit: 1n });
    const [, [outcome]] = await sendInBlocks(chain, [[replying("nft_on_transfer", text)], [sending]]);
    const isKept = parsedByNode(text) === false;
    const { owner_id } = await poap.view("nft_token", args);
    t.deepEqual([outcome.value, owner_id], [isKept, isKept ? rogue.id : root.id], text);
  }
});

test.serial("whatever a linkdrop replies, a token is minted only if the reply names the series' owner", async (t) => {
  const args = toJson({ ...MINT, keypom_args: { ...POAP_MINT_FIELDS, funder_id_field: "" } });
  for (const text of sample(repliesLike(JSON.stringify({ drop_id: "7000", funder_id: root, uses: [1, {}] })), 25)) {
    const minting = call(rogue, poap, "nft_mint", args, { deposit: near(0.01) });
    const [, [outcome]] = await sendInBlocks(chain, [[replying("get_drop_information", text)], [minting]]);
    t.regex(outcome.error?.code ?? "minted", parsedByNode(text)?.funder_id === root.id ? /minted/ : /Funder/, text);
  }
});

test.serial("no JSON in any place and no garbled byte traps, and only what is no JSON is called so", async (t) => {
  for (const [method, args] of CASES) {
    const inputs = [...spoilt(method, args, () => anyValue, 2), ...sample(garbled(toJson(args)), 8, method)];
    const isMisjudged = ({ code }, index) =>
      inputs[index].length > 0 && (code === "InvalidJson") !== (parsedByNode(inputs[index]) === undefined);
    const results = await send(method, inputs);
    t.deepEqual(
      results.filter((result, index) => result.traps.length > 0 || isMisjudged(result, index)),
      [],
    );
  }
});
