import type { WalletManifest } from "@hot-labs/near-connect/build/types";
import { readConfig, type SiteConfig } from "../config";

/** Its `executor` is the name of a file of this site, and its `icon` is a data URL or empty. */
export type PinnedWallet = WalletManifest;

/** Written into the page by `dashboardFiles`. */
export interface DashboardConfig extends SiteConfig {
  contractId: string;
  /** The owner's own claim page, which new links open. */
  claimPageUrl: string | null;
  /** The POAP contract that tickets use unless another is named. */
  poapId: string | null;
  /** The service that is asked who claimed. */
  historyUrl: string | null;
  /** These two are relative to the page. */
  workerUrl: string;
  fontUrl: string;
  wallets: PinnedWallet[];
}

export const readDashboardConfig = () => readConfig() as DashboardConfig;
