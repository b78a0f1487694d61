import { Command } from "commander";
import { counted } from "../../campaign/words";
import { packageFile } from "../../package-files";
import { siteFiles } from "../../web/site";
import { isKnownNetwork, networkOption } from "../connection";
import { type DashboardFlags, refuseOtherSitesFlags, withDashboardOptions, writeDashboard } from "../dashboard-site";
import { CommandError } from "../errors";
import { accountId, repeatable, withExamples } from "../options";
import { writeSite } from "../site-folder";
import type { Terminal } from "../terminal";

interface SiteOptions extends DashboardFlags {
  network?: string;
  rpc?: string[];
  doorRpc?: string[];
  kioskRpc?: string[];
  contract?: string[];
  title?: string;
  app?: string;
  explorer?: string;
  ipfsGateway?: string;
  metadataHost?: string[];
  force?: boolean;
}

export function siteCommand(terminal: Terminal): Command {
  const command = new Command("site")
    .summary("write the claim page or the dashboard for a static host")
    .description("Writes the claim page, the door scanner and the kiosk as static files. They hold no secrets.")
    .argument("[folder]", 'where to write them (default: "site", or "dashboard")')
    .addOption(networkOption())
    .option(
      "--rpc <url>",
      "a node for visitors to ask; repeat it for fallbacks. Everyone can read it",
      repeatable(String),
    )
    .option(
      "--door-rpc <url>",
      "a node for the door scanner alone; can be repeated. It is public too",
      repeatable(String),
    )
    .option("--kiosk-rpc <url>", "the same for the kiosk", repeatable(String))
    .option("--contract <account>", "open only this contract's links; can be repeated", repeatable(accountId))
    .option("--title <text>", "the name at the top of each page")
    .option("--app <url>", "where a claim leads when its link names no app")
    .option("--explorer <url>", "an account's page, with ACCOUNT_ID in it (default: NearBlocks)")
    .option("--ipfs-gateway <url>", "where to load IPFS pictures from. Without it they are not shown")
    .option("--metadata-host <url>", "a host of NFTs' reference files; can be repeated", repeatable(String))
    .option("--force", "replace files that are not from an earlier linkdrop site")
    .action((folder: string | undefined, options: SiteOptions) =>
      site(terminal, folder ?? (options.dashboard ? "dashboard" : "site"), options),
    );
  return withExamples(
    withDashboardOptions(command),
    'linkdrop site public --network mainnet --contract drops.alice.near --title "Gifts from Alice"',
    "linkdrop site --dashboard --network mainnet --contract drops.alice.near \\",
    "    --page https://gifts.example.org/ --wallets manifest.json",
  );
}

async function site(terminal: Terminal, folder: string, options: SiteOptions): Promise<void> {
  refuseOtherSitesFlags(options);
  // LINKDROP_RPC is left alone: it may hold an API key, and these files are published.
  const { network = terminal.io.env.LINKDROP_NETWORK, rpc: rpcUrls, contract: contractIds, title } = options;
  const { app: appUrl, explorer: explorerUrl, ipfsGateway, metadataHost: metadataHosts } = options;
  if (network === undefined || !isKnownNetwork(network)) {
    throw new CommandError("NoNetwork", "Name a network: --network mainnet, testnet or localnet.");
  }
  const settings = {
    assetsFolder: packageFile("build", "web"),
    network,
    rpcUrls,
    contractIds,
    title,
    appUrl,
    explorerUrl,
    ipfsGateway,
    metadataHosts,
  };
  if (options.dashboard) return writeDashboard(terminal, folder, settings, options);
  const files = siteFiles(settings);
  // Guests on the venue's Wi-Fi would use up a rate limit that the door or the kiosk shares.
  for (const [page, own] of Object.entries({ "door.html": options.doorRpc, "kiosk.html": options.kioskRpc })) {
    if (own) files.set(page, siteFiles({ ...settings, rpcUrls: own }).get(page) ?? "");
  }
  writeSite(folder, files, { kind: "claim page", force: options.force });
  terminal.result({ folder, network, files: [...files.keys()] }, [
    `Wrote ${counted(files.size, "file")} for ${network} to ${folder}.`,
    "Put them on any static host with https, and give its address to linkdrop create as --page.",
    ...(ipfsGateway === undefined ? ["Pictures on IPFS will not show unless you add --ipfs-gateway."] : []),
  ]);
}
