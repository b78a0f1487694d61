// The dashboard with a wallet for a local chain. The wallet is bundled here and now, so no build or package holds it.
import { join } from "node:path";
import { build } from "esbuild";
import { packageFile } from "../../package-files";
import { dashboardFiles, type DashboardOptions } from "../../web/dashboard/site";
import { walletCopy, type WalletCopy } from "../../web/dashboard/site/pin";
import { type FileServer, serveFiles } from "../serve";
import type { TestAccount } from "./sign";

const MANIFEST = {
  id: "test-wallet",
  name: "Test wallet",
  permissions: { storage: true },
  features: { signAndSendTransactions: true, testnet: true },
};

/** Signing in offers the first account. */
export async function testWallet(rpcUrl: string, accounts: TestAccount[]): Promise<WalletCopy> {
  const { outputFiles } = await build({
    entryPoints: [join(import.meta.dirname, "frame.ts")],
    define: { SETTINGS: JSON.stringify({ rpcUrl, accounts }) },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  return walletCopy(MANIFEST, outputFiles[0]?.contents ?? new Uint8Array());
}

export interface TestDashboardOptions extends Omit<DashboardOptions, "assetsFolder" | "rpcUrls" | "wallets"> {
  rpcUrl: string;
  accounts: TestAccount[];
}

export async function serveTestDashboard(options: TestDashboardOptions, port?: number): Promise<FileServer> {
  const { rpcUrl, accounts } = options;
  const wallets = [await testWallet(rpcUrl, accounts)];
  const assetsFolder = packageFile("build", "dashboard");
  return serveFiles(dashboardFiles({ assetsFolder, ...options, rpcUrls: [rpcUrl], wallets }), port);
}
