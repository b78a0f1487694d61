// Other contracts are played by canned RPC replies, in the shapes that NEP-452, its drafts and Keypom v2 define.
import test from "ava";
import { decodeSignedTransaction } from "near-js-transactions";
import {
  claimIntoNewAccount,
  claimLink,
  claimPassword,
  createClient,
  generateKeyPair,
  previewLink,
  readEvents,
  TGAS,
} from "../../src/client/index.ts";

const link = generateKeyPair();
const CONTRACT = "other.near";

/** `views` has an answer, or a function of the arguments, for each `"account method"`. */
function chainWith(views, { onClaim = () => "", hasKey = () => true, isCreated = () => false } = {}) {
  const claims = [];
  const bodies = [];
  const handlers = {
    block: () => ({ header: { hash: "1".repeat(32), height: 1, timestamp: Date.now() * 1e6 } }),
    view_account: () => ({ amount: "0", locked: "0", storage_usage: 0, code_hash: "" }),
    view_access_key: ({ account_id }) =>
      (account_id === CONTRACT ? hasKey() : isCreated())
        ? { nonce: 0, permission: { FunctionCall: { allowance: "1", method_names: [] } } }
        : { error: "does not exist" },
    call_function({ account_id, method_name, args_base64 }) {
      const view = views[`${account_id} ${method_name}`];
      if (view === undefined) return { error: "wasm execution failed with error: MethodResolveError(MethodNotFound)" };
      const answer = typeof view === "function" ? view(JSON.parse(atob(args_base64))) : view;
      return { result: [...Buffer.from(JSON.stringify(answer))] };
    },
    send_tx({ signed_tx_base64 }) {
      const [{ functionCall }] = decodeSignedTransaction(Buffer.from(signed_tx_base64, "base64")).transaction.actions;
      claims.push({ gas: functionCall.gas, args: JSON.parse(Buffer.from(functionCall.args)) });
      const outcome = { gas_burnt: 0, tokens_burnt: "0", logs: [], status: {} };
      return { status: { SuccessValue: btoa(onClaim()) }, transaction_outcome: { outcome }, receipts_outcome: [] };
    },
  };
  async function fetch(_, { body }) {
    bodies.push(body);
    const { method, params } = JSON.parse(body);
    if (params.request_type === "view_account" && params.account_id.startsWith("carol")) {
      return Response.json({ error: { cause: { name: "UNKNOWN_ACCOUNT" } } });
    }
    return Response.json({ result: handlers[params.request_type ?? method](params) });
  }
  return { claims, bodies, client: createClient({ network: "localnet", contractId: CONTRACT, fetch }) };
}

const preview = (views) => previewLink(chainWith(views).client, link);

test("a link of a contract with only the standard's views shows its assets and their metadata", async (t) => {
  const shown = await preview({
    "other.near get_key_information": {
      required_gas: "70000000000000",
      yoctonear: "5",
      ft_list: [{ contract_id: "usdc.near", amount: "7" }],
      nft_list: [{ contract_id: "art.near", token_id: "1" }],
    },
    "usdc.near ft_metadata": { symbol: "USDC", decimals: 6 },
    "art.near nft_token": { metadata: { title: "Owl", media: "owl.png" } },
    "art.near nft_metadata": { name: "Art", base_uri: "https://art.example/" },
  });
  t.like(shown, { near: 5n, requiredGas: 70n * TGAS, isOurs: false, canClaimToNew: true });
  t.like(shown.fts, [{ amount: 7n, metadata: { symbol: "USDC", decimals: 6 } }]);
  t.like(shown.nfts, [{ metadata: { title: "Owl", collection: "Art", mediaUrl: "https://art.example/owl.png" } }]);
});

test("the drafts' names and the classic contract's lone balance are understood", async (t) => {
  const draft = { required_gas: null, yoctoNEAR: "3", ft_data: [{ contract_id: "usdc.near", amount: "7" }] };
  t.like(await preview({ "other.near get_key_information": draft }), {
    near: 3n,
    fts: [{ amount: 7n, metadata: null }],
  });
  t.like(await preview({ "other.near get_key_balance": "9" }), { near: 9n, requiredGas: 100n * TGAS });
  await t.throwsAsync(preview({}), { code: "UnknownKey" });
});

const keypomV2 = (drop, key = {}) => ({
  "other.near get_key_information": () => ({ drop_id: "4", cur_key_use: 2, remaining_uses: 1, ...key }),
  "other.near get_key_balance": "8",
  "other.near get_drop_information": { drop_id: "4", required_gas: "120000000000000", registered_uses: 3, ...drop },
  "other.near get_nft_token_ids_for_drop": ({ from_index }) => [`token ${from_index}`],
});

test("a Keypom v2 link shows what its drop holds for the next use", async (t) => {
  const ft = { contract_id: "usdc.near", balance_per_use: "7" };
  t.like(await preview(keypomV2({ ft })), { near: 8n, use: 2, fts: [{ amount: 7n }] });
  t.like(await preview(keypomV2({ nft: { contract_id: "art.near" } })), { nfts: [{ tokenId: "token 2" }] });
  const methods = [null, [{ receiver_id: "dao.near", method_name: "join", args: "", attached_deposit: "1" }]];
  t.like(await preview(keypomV2({ fc: { methods } })), {
    calls: [{ receiverId: "dao.near", method: "join", deposit: 1n }],
  });
});

test("a Keypom v2 claim attaches exactly the drop's gas, and a silent refusal is noticed", async (t) => {
  const parameters = { ...link, accountId: "alice.near" };
  await t.throwsAsync(claimLink(chainWith(keypomV2({})).client, parameters), { code: "ClaimFailed" });

  const { client, claims, bodies } = chainWith(keypomV2({}), { hasKey: () => claims.length === 0 });
  t.like(await claimLink(client, { ...parameters, password: "open sesame" }), { isComplete: true, assets: null });
  t.like(claims, [{ gas: 120n * TGAS, args: { account_id: "alice.near" } }]);
  t.notRegex(`${bodies}${JSON.stringify(claims[0].args)}`, new RegExp(`${link.secretKey.slice(8, 40)}|sesame`));
});

const asNew = (newAccountId) => ({ ...link, newAccountId, newPublicKey: generateKeyPair().publicKey });

test("a name that another contract's root cannot create is refused before anything is sent", async (t) => {
  const withRoot = { "other.near get_root_account": "near" };
  const v3 = { asset_data: [{ uses: 1 }, { uses: 1, config: { root_account_id: "app.near" } }] };
  for (const [views, names] of [
    [{ ...keypomV2({}), ...withRoot }, ["carol", "carol.testnet", "carol.x.near", "carol.other.near"]],
    [{ ...keypomV2({ config: { root_account_id: "app.near" } }), ...withRoot }, ["carol.near"]],
    [{ ...keypomV2(v3), ...withRoot }, ["carol.near"]],
    [{ "other.near get_key_information": { balance: "9" } }, ["carol.near"]],
    [{ "other.near get_key_balance": "9" }, ["carol"]],
  ]) {
    const { client, claims } = chainWith(views);
    for (const name of names)
      await t.throwsAsync(claimIntoNewAccount(client, asNew(name)), { code: "AccountNotUnderRoot" });
    t.deepEqual(claims, []);
  }
});

test("a new account is reported only if it exists, whatever the contract answers", async (t) => {
  for (const exists of [true, false]) {
    const behaviour = { onClaim: () => "true", hasKey: () => claims.length === 0, isCreated: () => exists };
    const { client, claims } = chainWith(keypomV2({}), behaviour);
    t.like(await claimIntoNewAccount(client, asNew("carol.near")), { isComplete: exists, isAccountCreated: exists });
  }
});

test("an empty use of a Keypom link shows no NEAR, and offers no new account", async (t) => {
  const views = keypomV2({ fc: { methods: [[], null] } });
  t.like(await preview(views), { near: 0n, canClaimToExisting: true, canClaimToNew: false });
  await t.throwsAsync(claimIntoNewAccount(chainWith(views).client, asNew("carol.near")), { code: "MethodNotAllowed" });
});

test("Keypom's refund_deposit shows in the preview and in the result", async (t) => {
  const views = keypomV2({ config: { usage: { refund_deposit: true } } });
  t.like(await preview(views), { near: 8n, nearOnlyForNewAccounts: true });
  const { client } = chainWith(views, { onClaim: () => "true" });
  t.like(await claimLink(client, { ...link, accountId: "alice.near" }), { withheldNear: 8n });
});

for (const [form, use] of Object.entries({ passwords_per_use: 2, passwords_per_key: undefined })) {
  test(`a Keypom link with ${form} takes its password, and a wrong one leaves it whole`, async (t) => {
    const isAccepted = () => claims.at(-1)?.args.password === claimPassword({ ...link, password: "right", use });
    const { client, claims } = chainWith(keypomV2({}), { onClaim: () => (isAccepted() ? "true" : "") });
    const claimWith = (password) => claimLink(client, { ...link, accountId: "alice.near", password });
    await t.throwsAsync(claimWith("wrong"), { code: "ClaimFailed" });
    t.like(await claimWith("right"), { isComplete: true });
  });
}

test("false from a contract that spent the use is an incomplete claim", async (t) => {
  const views = { "other.near get_key_balance": "9" };
  const { client, claims } = chainWith(views, { onClaim: () => "false", hasKey: () => claims.length === 0 });
  t.like(await claimLink(client, { ...link, accountId: "alice.near" }), { isComplete: false });
});

test("malformed answers and unsafe metadata are left out", async (t) => {
  const shown = await preview({
    "other.near get_key_information": {
      yoctonear: "1",
      required_gas: -1,
      ft_list: [
        null,
        { contract_id: "<b>", amount: "1" },
        { contract_id: "a.near", amount: "1" },
        { contract_id: "b.near", amount: "1" },
      ],
      nft_list: Array(1000).fill({ contract_id: "art.near", token_id: "1" }),
    },
    "a.near ft_metadata": { symbol: "A\u001b[2J\u202e", decimals: 0, icon: "https://tracker.example/a.png" },
    "b.near ft_metadata": { symbol: "B", decimals: 1e9 },
    "art.near nft_token": { metadata: { title: 5, media: "javascript:alert(1)" } },
  });
  t.deepEqual(
    shown.fts.map(({ metadata }) => metadata),
    [{ symbol: "A [2J", decimals: 0, name: null, icon: null }, null],
  );
  t.is(shown.nfts.length, 50);
  t.like(shown.nfts[0].metadata, { title: null, mediaUrl: null });
});

test("an event counts only if the contract itself logged it, in a receipt that succeeded", (t) => {
  const logs = ['EVENT_JSON:{"standard":"keypom","event":"claim"}', "EVENT_JSON:{", "text"];
  const receipts = [
    { executorId: "token.near", logs, failure: null },
    { executorId: CONTRACT, logs, failure: new Error() },
    { executorId: CONTRACT, logs, failure: null },
  ];
  t.is(readEvents({ contractId: CONTRACT }, { receipts }).length, 1);
});
