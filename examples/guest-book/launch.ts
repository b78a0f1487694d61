// Everything that the guest book needs, on a local chain: the contracts, a trial drop, the claim page and the app.
import { formatLink, generateKeyPair, newDropId } from "../../src/client/index";
import { createTrialDrop, publishTrialCode, type TrialTerms } from "../../src/client/trial/index";
import { shippedWasm } from "../../src/package-files";
import { serveClaimPage } from "../../src/playground/playground";
import { serveFiles } from "../../src/playground/serve";
import { deploy, setUpWorld } from "../../src/playground/world";
import type { Localnet } from "../../tools/localnet/index";
import { buildApp, buildContract } from "./build";

const termsFor = (contractId: string): TrialTerms => ({
  contracts: [{ contractId, methods: ["add_message"], maxDeposit: "0.05 NEAR" }],
  startingBalance: "0.5 NEAR",
  spend: "0.1 NEAR",
  repay: "0.05 NEAR",
});

export async function launchGuestBook(chain: Omit<Localnet, "stop">, linkCount: number) {
  const { rpcUrl, rootAccountId } = chain;
  const { root, newAccount } = await setUpWorld(chain);
  const linkdropId = root.contractId;
  // On a public network, the trial code may already be published.
  const { codeHash } = await publishTrialCode(root, { code: shippedWasm("trial") });

  const host = await newAccount(`guest-book.${rootAccountId}`);
  const contractId = await deploy(host, await buildContract());
  const keys = Array.from({ length: linkCount }, generateKeyPair);
  await createTrialDrop(host, { dropId: newDropId(), links: keys, terms: termsFor(contractId), codeHash });

  const claimPage = await serveClaimPage(rpcUrl);
  const app = await serveFiles(await buildApp({ rpcUrl, linkdropId, contractId, claimPage: claimPage.url }));
  return {
    contractId,
    appUrl: app.url,
    links: keys.map(({ secretKey }) => formatLink({ page: app.url, contractId: linkdropId, secretKey })),
    stop: () => Promise.all([app.stop(), claimPage.stop()]),
  };
}
