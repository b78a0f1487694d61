// Everything that the guest book needs, on a local chain: the contracts, a trial drop, the claim page and the app.
import { readFileSync } from "node:fs";
import { serveFiles } from "../../src/playground/serve";
import { packageFile } from "../../src/package-files";
import {
  createClient,
  createSubAccount,
  deployAction,
  deployContract,
  formatLink,
  generateKeyPair,
  keySigner,
  newDropId,
  transact,
} from "../../src/client/index";
import { createTrialDrop, publishTrialCode, type TrialTerms } from "../../src/client/trial/index";
import { siteFiles } from "../../src/web/site";
import type { Localnet } from "../../tools/localnet/index";
import { buildApp, buildContract } from "./build";

const termsFor = (contractId: string): TrialTerms => ({
  contracts: [{ contractId, methods: ["add_message"], maxDeposit: "0.05 NEAR" }],
  startingBalance: "0.5 NEAR",
  spend: "0.1 NEAR",
  repay: "0.05 NEAR",
});

const wasm = (name: string) => readFileSync(packageFile("build", `${name}.wasm`));

export async function launchGuestBook(chain: Omit<Localnet, "stop">, linkCount: number) {
  const { rpcUrl, rootAccountId } = chain;
  const linkdropId = `drops.${rootAccountId}`;
  const client = createClient({ rpcUrl, contractId: linkdropId });
  const root = { ...client, signer: keySigner({ accountId: rootAccountId, secretKey: chain.rootSecretKey }) };

  async function account(accountId: string) {
    const { publicKey, secretKey } = generateKeyPair();
    await createSubAccount(root, { accountId, publicKey, balance: "100 NEAR" });
    return { ...client, signer: keySigner({ accountId, secretKey }) };
  }

  // On a public network the root already creates accounts, and the trial code may already be published.
  await deployContract({ ...root, contractId: rootAccountId }, { code: wasm("linkdrop"), rootAccountId });
  await deployContract(await account(linkdropId), { code: wasm("linkdrop"), rootAccountId });
  const { codeHash } = await publishTrialCode(root, { code: wasm("trial") });

  const contractId = `guest-book.${rootAccountId}`;
  const host = await account(contractId);
  await transact(host, { plan: { receiverId: contractId, actions: [deployAction(await buildContract())] } });
  const keys = Array.from({ length: linkCount }, generateKeyPair);
  await createTrialDrop(host, { dropId: newDropId(), links: keys, terms: termsFor(contractId), codeHash });

  const assetsFolder = packageFile("build", "web");
  const claimPage = await serveFiles(siteFiles({ assetsFolder, network: "localnet", rpcUrls: [rpcUrl] }));
  const app = await serveFiles(await buildApp({ rpcUrl, linkdropId, contractId, claimPage: claimPage.url }));
  return {
    contractId,
    appUrl: app.url,
    links: keys.map(({ secretKey }) => formatLink({ page: app.url, contractId: linkdropId, secretKey })),
    stop: () => Promise.all([app.stop(), claimPage.stop()]),
  };
}
