// What `linkdrop site --dashboard` adds to the command.
import type { Command } from "commander";
import { counted } from "../campaign/words";
import { packageFile } from "../package-files";
import { dashboardFiles } from "../web/dashboard/site";
import { pinWallets } from "../web/dashboard/site/pin";
import type { SiteOptions } from "../web/site";
import { CommandError } from "./errors";
import { type HistoryFlags, withHistoryOptions } from "./history-source";
import { accountId, repeatable } from "./options";
import { writeSite } from "./site-folder";
import { table, type Terminal } from "./terminal";

const USUAL_MANIFEST =
  "https://raw.githubusercontent.com/hot-dao/near-selector/refs/heads/main/repository/manifest.json";

export interface DashboardFlags extends HistoryFlags {
  dashboard?: boolean;
  wallets?: string;
  wallet?: string[];
  walletHost?: string[];
  page?: string;
  poap?: string;
}

export const withDashboardOptions = (command: Command): Command =>
  withHistoryOptions(
    command
      .optionsGroup("The dashboard:")
      .option("--dashboard", "write the dashboard instead, which needs a host name of its own")
      .option("--wallets <manifest>", "a NEAR Connect manifest, as a file or an address. Its scripts are copied now")
      .option("--wallet <id>", "offer only this wallet of the manifest; can be repeated", repeatable(String))
      .option(
        "--wallet-host <url>",
        "another host that a wallet's script talks to; can be repeated",
        repeatable(String),
      )
      .option("--page <url>", "your claim page, which the dashboard's links open")
      .option("--poap <account>", "the POAP contract for tickets", accountId),
  );

/** A flag that would be ignored is more likely a mistake about which site is being written. */
export function refuseOtherSitesFlags(
  flags: DashboardFlags & { app?: string; doorRpc?: string[]; kioskRpc?: string[] },
): void {
  const { dashboard, wallets, wallet, walletHost, page, poap, history, app, doorRpc, kioskRpc } = flags;
  const others = dashboard
    ? { app, "door-rpc": doorRpc, "kiosk-rpc": kioskRpc }
    : { wallets, wallet, "wallet-host": walletHost, page, poap, history };
  const [flag] = Object.entries(others).find(([, value]) => value !== undefined) ?? [];
  if (flag) throw new CommandError("BadArgument", `--${flag} ${dashboard ? "does not go with" : "needs"} --dashboard.`);
}

export async function writeDashboard(
  terminal: Terminal,
  folder: string,
  { contractIds = [], ...settings }: SiteOptions,
  flags: DashboardFlags & { force?: boolean },
): Promise<void> {
  const { network } = settings;
  const [contractId] = contractIds;
  if (contractId === undefined || contractIds.length > 1) {
    throw new CommandError("NoContract", "A dashboard works with one linkdrop contract. Name it with --contract.");
  }
  if (flags.wallets === undefined) {
    const message = `Name a manifest of the wallets to offer. NEAR Connect's own is:\n  --wallets ${USUAL_MANIFEST}`;
    throw new CommandError("BadArgument", message);
  }
  const { wallets, skipped } = await pinWallets({ manifest: flags.wallets, network, walletIds: flags.wallet });
  const files = dashboardFiles({
    ...settings,
    assetsFolder: packageFile("build", "dashboard"),
    contractId,
    claimPageUrl: flags.page,
    poapId: flags.poap,
    historyUrl: flags.history,
    wallets,
    walletHosts: flags.walletHost,
  });
  writeSite(folder, files, { kind: "dashboard", force: flags.force });
  const pinned = wallets.map(({ manifest: { id, name, version } }) => ({ id, name, sha256: version }));
  terminal.result({ folder, network, files: [...files.keys()], wallets: pinned }, [
    `Wrote the dashboard for ${network} to ${folder}, with ${counted(pinned.length, "wallet")}:`,
    ...table(
      pinned.map(({ id, sha256 }) => [id, `SHA-256 ${sha256}`]),
      "  ",
    ),
    ...skipped,
    "Put it on a static host with https, under a host name that serves nothing else.",
    ...(flags.page === undefined ? ["Add --page with your claim page's address, for its links to open there."] : []),
  ]);
}
