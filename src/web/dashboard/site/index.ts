// Runs in Node: puts the built dashboard together with its settings and its pinned wallets.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { historyUrlOf } from "../../../campaign/status/history-source";
import { isAccountId } from "../../../client";
import { BUILT_FILES_NAME, checkUrl, configOf, escapeHtml, originsOf, refuse, type SiteOptions } from "../../site";
import type { DashboardConfig } from "../config";
import type { WalletCopy } from "./pin";

export interface DashboardOptions extends Omit<SiteOptions, "contractIds" | "appUrl"> {
  contractId: string;
  claimPageUrl?: string;
  poapId?: string;
  /** By default, the network's usual service, unless `rpcUrls` names other nodes. */
  historyUrl?: string | false;
  wallets: readonly WalletCopy[];
  /** Hosts that the wallets' scripts talk to, besides those whose windows they open. */
  walletHosts?: readonly string[];
}

/** What the build tells of its files, whose names change with their content. */
export interface BuiltDashboard {
  /** In the order in which they must run. */
  scripts: string[];
  imported: string[];
  worker: string;
  style: string;
  icon: string;
  font: string;
}

/** Tells a dashboard's folder from a claim site's. */
export const DASHBOARD_MARK = 'name="linkdrop-dashboard"';

function dashboardConfigOf(options: DashboardOptions, built: BuiltDashboard): DashboardConfig {
  const { network, rpcUrls, contractId, claimPageUrl, poapId = null, title = "Linkdrop dashboard" } = options;
  if (poapId !== null && !isAccountId(poapId)) throw refuse("The POAP contract must be a NEAR account id.");
  const historyUrl = historyUrlOf({ network, rpcUrl: rpcUrls?.[0] }, { history: options.historyUrl });
  if (historyUrl !== undefined) checkUrl(historyUrl, "A history service");
  return {
    ...configOf({ ...options, title, contractIds: [contractId] }),
    contractId,
    claimPageUrl: claimPageUrl === undefined ? null : checkUrl(claimPageUrl, "The claim page's address").href,
    poapId,
    historyUrl: historyUrl ?? null,
    workerUrl: built.worker,
    fontUrl: built.font,
    wallets: options.wallets.map(({ manifest }) => manifest),
  };
}

/** The addresses that the wallets may open: their own windows, and their apps. */
function openedByWallets({ wallets }: DashboardConfig): URL[] {
  const listed = wallets.flatMap(({ permissions }) => permissions.allowsOpen ?? []);
  return listed.filter((address) => URL.canParse(address)).map((address) => new URL(address));
}

/** A wallet's frame inherits this policy. `wallet/guard.ts` narrows it to scripts with a nonce. */
function securityPolicy(config: DashboardConfig, walletHosts: readonly string[]): string {
  const { rpcUrls, metadataOrigins, historyUrl } = config;
  const opened = openedByWallets(config);
  const windows = opened.filter(({ protocol, hostname }) => protocol === "https:" && /^[a-z\d.-]+$/.test(hostname));
  const apps = opened.map(({ protocol }) => protocol).filter((it) => !/^(https?|data|blob|file|javascript):/.test(it));
  const named = walletHosts.map((host) => checkUrl(host.replace(/^ws/, "http"), "A wallet's host"));
  const ofWallets = [...windows, ...named].flatMap(({ origin }) => [origin, origin.replace(/^http/, "ws")]);
  const ours = originsOf([...rpcUrls, ...metadataOrigins, ...(historyUrl ? [historyUrl] : [])]);
  return [
    "default-src 'none'",
    "script-src 'self' 'unsafe-inline'",
    "worker-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    ["img-src 'self' data: blob: https:", ...metadataOrigins.filter((origin) => origin.startsWith("http:"))].join(" "),
    `connect-src 'self' ${[...new Set([...ours, ...ofWallets])].join(" ")}`,
    // The connector opens a wallet's app through a hidden frame.
    `frame-src ${[...new Set(apps)].join(" ") || "'none'"}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

const pageHtml = (config: DashboardConfig, built: BuiltDashboard, policy: string) =>
  `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="${policy}" />
    <meta name="referrer" content="no-referrer" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <meta name="color-scheme" content="light dark" />
    <meta name="robots" content="noindex" />
    <meta ${DASHBOARD_MARK} content="" />
    <meta name="linkdrop-site" content="${escapeHtml(JSON.stringify(config))}" />
    <title>${escapeHtml(config.title)}</title>
    <link rel="icon" href="${built.icon}" />
    <link rel="stylesheet" href="${built.style}" />
    ${built.imported.map((name) => `<link rel="modulepreload" href="${name}" />`).join("")}
    ${built.scripts.map((name) => `<script type="module" src="${name}"></script>`).join("")}
  </head>
  <body>
    <div id="page">
      <main class="card unloaded">
        <h1>This page has not loaded</h1>
        <p>Check your connection and reload. Your campaigns are unchanged.</p>
        <noscript><p>The page also needs JavaScript, which is turned off.</p></noscript>
      </main>
    </div>
  </body>
</html>
`;

/** For the hosts that read a `_headers` file. A wallet's window has to be able to answer the page that opened it. */
const HEADERS = `/*
  Content-Security-Policy: frame-ancestors 'none'
  Cross-Origin-Opener-Policy: same-origin-allow-popups
  X-Content-Type-Options: nosniff
`;

/** Every file of the dashboard's site, by name. `assetsFolder` is the package's build/dashboard. */
export function dashboardFiles(options: DashboardOptions): Map<string, string | Uint8Array> {
  const { assetsFolder, wallets, walletHosts = [] } = options;
  const list = join(assetsFolder, BUILT_FILES_NAME);
  if (!existsSync(list)) throw refuse(`The dashboard is not built: ${assetsFolder} lacks it. Run npm run build.`);
  const built = JSON.parse(readFileSync(list, "utf8")) as BuiltDashboard;
  const config = dashboardConfigOf(options, built);
  const names = readdirSync(assetsFolder).filter((name) => name !== BUILT_FILES_NAME);
  return new Map<string, string | Uint8Array>([
    ...names.sort().map((name) => [name, readFileSync(join(assetsFolder, name))] as const),
    ...wallets.map(({ manifest, script }) => [manifest.executor, script] as const),
    ["_headers", HEADERS],
    // The page comes last, so that a folder being updated never has a page without its scripts.
    ["index.html", pageHtml(config, built, securityPolicy(config, walletHosts))],
  ]);
}
