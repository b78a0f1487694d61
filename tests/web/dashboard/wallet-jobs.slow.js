// The wallet's jobs in Node, on the instant chain. wallet.slow.js has them in a browser, on a harsh one.
import { readFileSync } from "node:fs";
import test from "ava";
import { formatCampaign, giftRecipe, memoryStore, openCampaign, ticketRecipe } from "../../../src/campaign/index.ts";
import { claimLink, generateKeyPair, getDrop, moveLink } from "../../../src/client/index.ts";
import { diskStore } from "../../../src/cli/disk-store.ts";
import { newCampaign, organiser, savedCampaign } from "../../cli/support.js";
import { clientFor, QUICK_RETRY } from "../../client/clients.js";
import { rpcError, startFaultyNode } from "../../client/faulty-node.js";
import { near, startChain } from "../../support/index.js";
import { deploySlowFt } from "../../support/slow-tokens.js";
import { approve, limitedKeysOf, methodsIn, newFunder, refuse, sendAndFail, staySilent } from "./wallet-world.js";

const chain = await startChain();
const drops = await chain.deployLinkdrop();
const [ft, nft, poap] = await Promise.all([chain.deployFt(), chain.deployNft(), chain.deployPoap(drops)]);
const world = { chain, drops, retry: QUICK_RETRY };
const visitor = clientFor(drops);
test.after.always(() => chain.stop());

const ONE_NEAR = giftRecipe({ near: "1 NEAR", lean: true });
const ORIGINAL = { isOriginal: true };
const dropOf = ({ campaign }) => getDrop(visitor, { dropId: campaign.drops[0].id });
const asked = ({ requests }) => requests.map(({ transactions }) => methodsIn(transactions).join(" "));
const tokenGift = (token) => giftRecipe({ ft: [{ contractId: token.id, amount: "2" }], lean: true });

async function isTidy(t, { account }) {
  t.deepEqual(await limitedKeysOf(account), []);
  t.is(await drops.balanceOf(account), 0n);
}

/** Options for a visit whose tab closes once this many links have been added. */
function closingAfter(links) {
  return {
    onProgress({ stage, done }) {
      if (stage === "add-links" && done >= links) throw new Error("The tab was closed.");
    },
  };
}

/** A request that the person gives up on, and that the test can have the wallet send afterwards. */
function abandoned() {
  const waiting = new AbortController();
  return { signal: waiting.signal, behaviour: () => new Promise(() => waiting.abort()) };
}

test.serial("5,000 links that hold NEAR take two approvals, and so does their refund", async (t) => {
  t.timeout(600_000);
  const funder = await newFunder(world, near(6000));
  const open = await funder.plan(ONE_NEAR, 5000);
  t.like(await funder.jobs().fund(open), { isTidy: true });
  t.is((await dropOf(open)).key_count, 5000);
  t.deepEqual(asked(funder), ["AddKey quote_drop add_to_balance", "DeleteKey"]);
  t.deepEqual(funder.approvals, [
    { number: 1, total: 2, purpose: "start" },
    { number: 2, total: 2, purpose: "finish" },
  ]);
  await isTidy(t, funder);

  t.like(await funder.jobs().refund(open), { links: 5000, isTidy: true });
  t.deepEqual(asked(funder).slice(2), ["AddKey", "DeleteKey"]);
  await isTidy(t, funder);
});

test("the page's key can call only its job's methods on the contract, within an allowance", async (t) => {
  const funder = await newFunder(world);
  funder.script.push(approve, refuse);
  t.like(await funder.jobs().fund(await funder.plan(ONE_NEAR, 2)), { isTidy: false });
  const [key] = await limitedKeysOf(funder.account);
  t.like(key, { receiver_id: drops.id });
  t.deepEqual(key.method_names, [
    "create_drop",
    "name_token_gas",
    "add_keys",
    "withdraw_from_balance",
    "linkdrop_dashboard",
  ]);
  t.true(BigInt(key.allowance) < near(5));
  t.is(await drops.balanceOf(funder.account), 0n);

  await funder.jobs().tidyUp();
  await isTidy(t, funder);
});

test("another app's key for the contract is left alone", async (t) => {
  const funder = await newFunder(world);
  const open = await funder.plan(ONE_NEAR, 1);
  funder.script.push(({ transactions, send }) => {
    const [{ params }] = transactions[0].actions;
    const permission = { ...params.accessKey.permission, methodNames: ["add_keys"] };
    const theirs = { publicKey: chain.root.key.publicKey, accessKey: { permission } };
    transactions[0].actions.push({ type: "AddKey", params: theirs });
    return send();
  });
  await funder.jobs().fund(open);
  t.like(await limitedKeysOf(funder.account), [{ method_names: ["add_keys"] }, undefined]);
});

test("the job's key is removed even if the wallet left its methods out", async (t) => {
  const funder = await newFunder(world);
  funder.script.push(({ transactions, send }) => {
    delete transactions[0].actions[0].params.accessKey.permission.methodNames;
    return send();
  });
  await funder.jobs().fund(await funder.plan(ONE_NEAR, 1));
  await isTidy(t, funder);
});

test("a refusal costs nothing, and the next try funds the secrets that were downloaded", async (t) => {
  const funder = await newFunder(world);
  const open = await funder.plan(ONE_NEAR, 2);
  const [balance, links] = [await funder.account.balance(), structuredClone(open.campaign.links)];
  funder.script.push(refuse);
  await t.throwsAsync(funder.jobs().fund(open, ORIGINAL), { code: "WalletRefused" });
  t.is(await funder.account.balance(), balance);

  t.deepEqual((await funder.jobs().fund(open, ORIGINAL)).warnings, []);
  t.deepEqual(open.campaign.links, links);
});

test("a copy gets new secrets, and the wallet is asked only once they have been handed over", async (t) => {
  const funder = await newFunder(world);
  const original = await funder.plan(ONE_NEAR, 2);
  const copy = await openCampaign(memoryStore("copy", formatCampaign(original.campaign)));
  let handedOver;
  async function onSecretsRenewed({ store }) {
    t.deepEqual(funder.requests, []);
    handedOver = (await openCampaign(store)).campaign.links;
  }
  await funder.jobs().fund(copy, { onSecretsRenewed });
  t.deepEqual(handedOver, copy.campaign.links);
  t.notDeepEqual(handedOver, original.campaign.links);
});

for (const [fault, behaviour] of Object.entries({ "never answers": staySilent, "reports a failure": sendAndFail })) {
  test(`a wallet that sends and then ${fault} is asked for nothing twice`, async (t) => {
    const funder = await newFunder(world);
    const ids = ["a", "b", "c"].map((id) => `${id} of ${funder.account.id}`);
    await Promise.all([ft.mint(funder.account, 100e6), ft.register(drops)]);
    for (const id of ids) await nft.mint(funder.account, id);
    const gift = { ft: [{ contractId: ft.id, amount: "2" }], nft: [{ contractId: nft.id }] };
    const open = await funder.plan(giftRecipe(gift), 3);
    funder.script.push(...Array(5).fill(behaviour));
    t.like(await funder.jobs().fund(open), { isTidy: true });
    t.deepEqual(
      funder.approvals.map(({ number, total, purpose }) => `${number}/${total} ${purpose}`),
      ["1/5 start", "2/5 tokens", "3/5 nfts", "4/5 nfts", "5/5 finish"],
    );
    t.like(await dropOf(open), { key_count: 3, nft_asset_data: [{ token_count: 3 }] });
    t.is(await ft.balanceOf(funder.account), 94_000_000n);
    await isTidy(t, funder);
  });
}

test("a deposit that the wallet sends after the job has ended comes straight back", async (t) => {
  const funder = await newFunder(world);
  const open = await funder.plan(ONE_NEAR, 50);
  const { signal, behaviour } = abandoned();
  funder.script.push(behaviour);
  await t.throwsAsync(funder.jobs({ signal }).fund(open, ORIGINAL), { code: "WalletSilent" });
  await funder.jobs().fund(open, ORIGINAL);

  const before = await funder.account.balance();
  await t.throwsAsync(funder.requests[0].send());
  t.true(before - (await funder.account.balance()) < near("0.01"));
  t.is(await drops.balanceOf(funder.account), 0n);
  await funder.jobs().tidyUp();
  await isTidy(t, funder);
});

test("a deposit that arrives before the next try is used, though it has emptied the wallet", async (t) => {
  const funder = await newFunder(world, near(60));
  const open = await funder.plan(ONE_NEAR, 50);
  const { signal, behaviour } = abandoned();
  funder.script.push(behaviour);
  await t.throwsAsync(funder.jobs({ signal }).fund(open, ORIGINAL), { code: "WalletSilent" });
  await funder.requests[0].send();
  await funder.jobs().fund(open, ORIGINAL);
  t.deepEqual(asked(funder).slice(1), ["AddKey", "DeleteKey DeleteKey"]);
  await isTidy(t, funder);
});

test("a deposit that arrives beside its replacement is returned by the job", async (t) => {
  const funder = await newFunder(world);
  const open = await funder.plan(ONE_NEAR, 50);
  const { signal, behaviour } = abandoned();
  funder.script.push(behaviour, ({ send }) => funder.requests[0].send().then(() => send()));
  await t.throwsAsync(funder.jobs({ signal }).fund(open, ORIGINAL), { code: "WalletSilent" });
  await funder.jobs().fund(open, ORIGINAL);
  t.true((await funder.account.balance()) > near(1000 - 55));
  await isTidy(t, funder);
});

test("tokens that the wallet sends late, after their replacement, come straight back", async (t) => {
  const funder = await newFunder(world);
  await Promise.all([ft.mint(funder.account, 100e6), ft.register(drops)]);
  const open = await funder.plan(tokenGift(ft), 3);
  const { signal, behaviour } = abandoned();
  funder.script.push(approve, behaviour);
  await t.throwsAsync(funder.jobs({ signal }).fund(open, ORIGINAL), { code: "WalletSilent" });
  await funder.jobs().fund(open, ORIGINAL);
  await claimLink(visitor, { ...open.campaign.links[0], accountId: chain.root.id });

  await funder.requests[1].send();
  t.is(await ft.balanceOf(funder.account), 94_000_000n);
});

test("a wallet that sends only the key is asked again, and both keys are removed", async (t) => {
  const funder = await newFunder(world);
  const open = await funder.plan(ONE_NEAR, 2);
  funder.script.push(({ send }) => send(1).then(refuse));
  await t.throwsAsync(funder.jobs().fund(open, ORIGINAL), { code: "WalletRefused" });
  await funder.jobs().fund(open, ORIGINAL);
  t.is(asked(funder).at(-1), "DeleteKey DeleteKey");
  await isTidy(t, funder);
});

test("a resumed job pays from what it had deposited, with no more NEAR in the wallet", async (t) => {
  const funder = await newFunder(world, near(670));
  const { store } = await funder.plan(ONE_NEAR, 600);
  await t.throwsAsync(funder.jobs(closingAfter(1)).fund(await openCampaign(store), ORIGINAL), { message: /closed/ });
  const open = await openCampaign(store);
  t.true((await dropOf(open)).key_count < 600);
  await funder.jobs().fund(open, ORIGINAL);
  t.is((await dropOf(open)).next_key_id, 600);
  t.deepEqual(asked(funder).slice(1), ["AddKey", "DeleteKey DeleteKey"]);
  await isTidy(t, funder);
});

test("a key whose allowance is too small is replaced", async (t) => {
  const funder = await newFunder(world);
  const open = await funder.plan(ONE_NEAR, 2);
  funder.script.push(({ transactions, send }) => {
    delete transactions[0].actions[0].params.accessKey.permission.allowance;
    return send();
  });
  t.like(await funder.jobs().fund(open, ORIGINAL), { isTidy: true });
  t.is((await dropOf(open)).key_count, 2);
  await isTidy(t, funder);
});

test("a slow token that is new to the contract is registered and measured, and what it adds is covered", async (t) => {
  const [funder, slow] = await Promise.all([newFunder(world), deploySlowFt(chain)]);
  await slow.mint(funder.account, 100e6);
  const open = await funder.plan(tokenGift(slow), 3);
  await funder.jobs().fund(open);
  t.deepEqual(asked(funder).slice(1), ["storage_deposit", "ft_transfer_call", "DeleteKey"]);
  t.like(funder.approvals[0], { total: 4 });
  await claimLink(visitor, { ...open.campaign.links[0], accountId: chain.root.id });
  t.is(await slow.balanceOf(chain.root), 2_000_000n);

  await funder.jobs().refund(open);
  t.is(await slow.balanceOf(funder.account), 98_000_000n);
  await isTidy(t, funder);
});

test("25 NFTs take two approvals, and come back without the file", async (t) => {
  const funder = await newFunder(world);
  for (let index = 0; index < 25; index++) await nft.mint(funder.account, `many-${index}`);
  const open = await funder.plan(giftRecipe({ nft: [{ contractId: nft.id }] }), 25);
  await funder.jobs().fund(open);
  t.is(funder.approvals.filter(({ purpose }) => purpose === "nfts").length, 2);

  const { nfts, links } = await funder.jobs().refundDrop(open.campaign.drops[0].id);
  t.deepEqual([links, nfts[0].tokenIds.length], [25, 25]);
  t.is(await dropOf(open), null);
  await isTidy(t, funder);
});

test("tickets get their series from the wallet", async (t) => {
  const funder = await newFunder(world);
  const open = await funder.plan(ticketRecipe({ event: "Launch", poap: poap.id }), 2);
  await funder.jobs().fund(open);
  t.deepEqual(asked(funder), ["create_series", "AddKey quote_drop add_to_balance", "DeleteKey"]);
  t.like(funder.approvals[0], { total: 3, purpose: "set-up" });
  t.is((await dropOf(open)).key_count, 2);
  await isTidy(t, funder);
});

test("a link is reissued, and another is cancelled", async (t) => {
  const funder = await newFunder(world);
  const open = await funder.plan(ONE_NEAR, 3);
  await funder.jobs().fund(open);
  const old = { ...open.campaign.links[0] };
  t.like(await funder.jobs().reissue(open, [1]), { reissued: [{ number: 1 }], isTidy: true });
  t.like(await funder.jobs().refund(open, { linkNumbers: [2] }), { links: 1, isTidy: true });
  await isTidy(t, funder);

  const claim = (link) => claimLink(visitor, { ...link, accountId: chain.root.id });
  await t.throwsAsync(claim(old));
  await t.throwsAsync(claim(open.campaign.links[1]));
  await claim(open.campaign.links[0]);
  t.is((await dropOf(open)).key_count, 1);
});

test("a link that was handed on is reissued", async (t) => {
  const funder = await newFunder(world);
  const open = await funder.plan(giftRecipe({ near: "1 NEAR", movesPerLink: 1 }), 1);
  await funder.jobs().fund(open);
  await moveLink(visitor, { secretKey: open.campaign.links[0].secretKey, newPublicKey: generateKeyPair().publicKey });
  await funder.jobs().tidyUp();
  t.like(await funder.jobs().reissue(open, [1]), { reissued: [{ number: 1 }], isTidy: true });
  await t.notThrowsAsync(claimLink(visitor, { ...open.campaign.links[0], accountId: chain.root.id }));
});

test("the first release's contract takes a wallet's NEAR and tokens", async (t) => {
  const old = await chain.deployLinkdrop("old", { release: "4acd895" });
  const funder = await newFunder({ ...world, drops: old });
  await ft.mint(funder.account, 100e6);
  const open = await funder.plan(tokenGift(ft), 2);
  t.like(await funder.jobs().fund(open), { isTidy: true });
  t.like(await funder.jobs().refund(open), { links: 2, fts: [{ amount: 4_000_000n }], isTidy: true });
});

test("another account's wallet is asked nothing", async (t) => {
  const [funder, other] = await Promise.all([newFunder(world), newFunder(world)]);
  await t.throwsAsync(other.jobs().fund(await funder.plan(ONE_NEAR, 1)), { code: "WrongCampaign" });
  t.deepEqual(other.requests, []);
});

test("the command finishes and refunds from the file that was downloaded before the page stopped", async (t) => {
  const funder = await newFunder(world, near(670));
  const open = await funder.plan(ONE_NEAR, 600);
  const name = newCampaign();
  funder.script.push(async ({ send }) => {
    await diskStore(`${name}.campaign.json`).campaignFile.write(formatCampaign(open.campaign), { replace: false });
    return send();
  });
  await t.throwsAsync(funder.jobs(closingAfter(1)).fund(open), { message: /closed/ });

  const { succeed } = organiser({ rpcUrl: chain.rpcUrl, contract: drops, account: funder.account });
  await succeed("create", name, "--yes");
  t.deepEqual(savedCampaign(name).links, JSON.parse(JSON.stringify(open.campaign.links)));
  t.is((await dropOf(open)).next_key_id, 600);
  await isTidy(t, funder);
  t.like(await succeed("refund", name, "--yes"), { links: 600 });
});

test("the page finishes and refunds what the command began", async (t) => {
  const funder = await newFunder(world);
  const name = newCampaign();
  const node = await startFaultyNode(chain.rpcUrl);
  t.teardown(node.stop);
  let sent = 0;
  node.fault = (method) => (method === "send_tx" && ++sent > 2 ? rpcError("PARSE_ERROR") : undefined);
  const { attempt } = organiser({ rpcUrl: node.url, contract: drops, account: funder.account });
  t.not((await attempt("create", name, "--count", 250, "--near", 1, "--yes")).exitCode, 0);

  const open = await openCampaign(memoryStore("party", readFileSync(`${name}.campaign.json`, "utf8")));
  t.is((await dropOf(open)).key_count, 100);
  t.like(await funder.jobs().fund(open), { warnings: [], isTidy: true });
  t.is((await dropOf(open)).next_key_id, 250);
  t.like(await funder.jobs().refund(open), { links: 250 });
  await isTidy(t, funder);
});
