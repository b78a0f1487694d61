import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import bs58 from "bs58";
import { createClient, keySigner } from "../../../src/client/index.ts";
import { publishTrialCode, trialCodeHash } from "../../../src/client/trial/index.ts";
import { sealTexts } from "../../../src/contracts/trial/wire.ts";
import { readWasm, startChainWith, TGAS } from "../../support/index.js";
import { installTestnetRegistrar } from "../../support/registrar.js";

/** A client of `contractId`, which signs as `account` if one is given. */
export const clientFor = (chain, contractId, account) =>
  createClient({
    rpcUrl: chain.rpcUrl,
    contractId,
    signer: account && keySigner({ accountId: account.id, secretKey: account.key.secretKey }),
  });

export async function publishCode(chain, release) {
  const { codeHash } = await publishTrialCode(clientFor(chain, chain.root.id, chain.root), {
    code: readWasm("trial", release),
  });
  return codeHash;
}

/** A chain whose root is like testnet's, with the contract, an app, a funder and the published trial code. */
export async function startTrialChain(...names) {
  const world = await startChainWith("app", "funder", ...names);
  const { chain } = world;
  await installTestnetRegistrar(chain);
  const drops = await chain.deployLinkdrop("drops", { root: chain.root });
  return { ...world, drops, codeHash: await publishCode(chain) };
}

/** An unfinished campaign as the first release wrote it, but for this chain and today's build of the trial code. */
export function firstReleaseCampaign({ rpcUrl }) {
  const text = readFileSync(new URL("first-release-campaign.json", import.meta.url), "utf8");
  const campaign = JSON.parse(text.replaceAll(JSON.parse(text).details.codeHash, trialCodeHash(readWasm("trial"))));
  return { ...campaign, rpcUrl };
}

export const sealsOf = (rules) =>
  sealTexts(rules).map((text) => `ed25519:${bs58.encode(createHash("sha256").update(text).digest())}`);

/** One transaction for `execute`. Each call is `[method, { args, deposit, gas }]`. */
export const transaction = (receiver, ...calls) => ({
  receiverId: receiver,
  actions: calls.map(([methodName, params]) => ({
    type: "FunctionCall",
    params: { methodName, gas: 20n * TGAS, ...params },
  })),
});

export async function keysOf(account) {
  const { keys } = await account.chain.provider.viewAccessKeys(account.id);
  return Object.fromEntries(keys.map(({ public_key, access_key }) => [public_key, access_key.permission]));
}

export async function stateOf(account) {
  const request = { request_type: "view_state", account_id: account.id, prefix_base64: "", finality: "optimistic" };
  return (await account.chain.provider.query(request)).values;
}
