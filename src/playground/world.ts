import { serveFiles } from "./serve";
import { type Localnet, type LocalnetOptions, startLocalnet } from "../../tools/localnet/index";
import { type Client, createClient, createSubAccount, deployContract, keySigner } from "../client";
import { siteFiles } from "../web/site";
import { LOCALNET } from "../cli/connection";
import type { Credentials } from "../cli/credentials";
import { deployPoap, shippedWasm } from "../client/tickets/deploy-poap";
import { systemCode } from "../cli/errors";
import { localPageUrl } from "../cli/link-target";
import { deployTestnetRegistrar, deployTwinTokens } from "./twins";
import { packageFile } from "../package-files";

export const ORGANISER_BALANCE = "1000000 NEAR";

export interface LocalWorld extends Localnet {
  pageUrl: string;
}

/** The embedded chain with both contracts and a funded organiser, and the claim page on the next port. */
export async function startLocalWorld(
  port: number,
  credentials: Credentials,
  harsh?: LocalnetOptions["harsh"],
): Promise<LocalWorld> {
  const chain = await startLocalnet({
    port,
    harsh,
    setUp: (instant) => populate(instant, credentials, Boolean(harsh)),
  });
  try {
    const pageUrl = localPageUrl(chain.rpcUrl);
    const files = siteFiles({
      assetsFolder: packageFile("build", "web"),
      network: "localnet",
      rpcUrls: [chain.rpcUrl],
    });
    const site = await serveFiles(files, Number(new URL(pageUrl).port));
    return { ...chain, pageUrl, stop: async () => void (await Promise.all([site.stop(), chain.stop()])) };
  } catch (error) {
    await chain.stop();
    if (port === 0 && systemCode(error) === "EADDRINUSE") return startLocalWorld(port, credentials, harsh);
    throw error;
  }
}

async function populate(
  { rpcUrl, rootAccountId, rootSecretKey }: Localnet,
  credentials: Credentials,
  isHarsh: boolean,
): Promise<void> {
  const signer = keySigner({ accountId: rootAccountId, secretKey: rootSecretKey });
  const root = createClient({ rpcUrl, contractId: LOCALNET.contractId, signer });
  async function account(accountId: string, balance: string): Promise<Client> {
    const { publicKey, secretKey } = credentials.keyForNewAccount(accountId);
    await createSubAccount(root, { accountId, publicKey, balance });
    return { ...root, signer: keySigner({ accountId, secretKey }) };
  }
  const deployment = { code: shippedWasm("linkdrop"), rootAccountId };
  if (isHarsh) await deployTestnetRegistrar(root, rootAccountId);
  // On the root, the same contract does what `near` and `testnet` do: it creates accounts.
  else await deployContract({ ...root, contractId: rootAccountId }, deployment);
  await deployContract(await account(LOCALNET.contractId, "100 NEAR"), deployment);
  await deployPoap(await account(LOCALNET.poapId, "100 NEAR"), LOCALNET.poapId, shippedWasm("poap"));
  await account(LOCALNET.accountId, ORGANISER_BALANCE);
  if (isHarsh) await deployTwinTokens((accountId) => account(accountId, "100 NEAR"));
}
