// Compiled and run by check.js in a project that has installed the package.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as linkdrop from "linkdrop-kit";
import { anyRecipients, cardImage, cardsOf, chooseLinks, giftRecipe, planCampaign } from "linkdrop-kit/campaign";
import { startLocalnet } from "linkdrop-kit/localnet";
import { getTrial } from "linkdrop-kit/trial";

const { rpcUrl, rootAccountId, rootSecretKey, stop } = await startLocalnet();
const signer = linkdrop.keySigner({ accountId: rootAccountId, secretKey: rootSecretKey });
const client = linkdrop.createClient({ rpcUrl, contractId: rootAccountId, signer });
const code = readFileSync(new URL(import.meta.resolve("linkdrop-kit/linkdrop.wasm")));
await linkdrop.deployContract(client, { code, rootAccountId });

const link = linkdrop.generateKeyPair();
const newAccountId = `guest.${rootAccountId}`;
await linkdrop.createDrop(client, { dropId: linkdrop.newDropId(), drop: { near: "0.5 NEAR" }, links: [link] });
await linkdrop.claimIntoNewAccount(client, {
  ...link,
  newAccountId,
  newPublicKey: linkdrop.generateKeyPair().publicKey,
});
const account = await linkdrop.getAccount(client, { accountId: newAccountId });
console.log(linkdrop.formatNear(account?.balance ?? 0n));

const gifts = { recipe: giftRecipe({ near: "1 NEAR" }), audience: anyRecipients(1) };
const { campaign } = await planCampaign(client, { network: "localnet", rpcUrl, ...gifts });
const [card] = cardsOf(campaign, chooseLinks(campaign));
assert.match(new TextDecoder().decode(await cardImage(card, "svg")), />1 NEAR</);

// @ts-expect-error The contract's own types reach the caller.
await assert.rejects(linkdrop.viewContract(client, "get_user_balance", { account: newAccountId }));
await assert.rejects(getTrial(client, { accountId: "Not an account" }), linkdrop.LinkdropError);
await stop();

const harsh = await startLocalnet({ harsh: { blockMs: 20, lossRate: 0 } });
await harsh.pool?.pin({ fault: "429" });
assert.equal((await fetch(`${harsh.rpcUrl}/status`)).status, 429);
await harsh.stop();
