// Runs in Node: puts the built scripts together with pages that are configured for one network.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isAccountId, LinkdropError, NETWORKS, type Network } from "../client";
import type { SiteConfig } from "./config";

export interface SiteOptions {
  /** The package's build/web. */
  assetsFolder: string;
  network: Network;
  /** The network's usual address unless given. Every visitor can read them. */
  rpcUrls?: readonly string[];
  /** Opens only these contracts' links. By default it opens any. */
  contractIds?: readonly string[];
  /** The name at the top of each page. */
  title?: string;
}

const LONGEST_TITLE = 60;

const refuse = (message: string) => new LinkdropError("InvalidArgument", message);
const escapeHtml = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function checkRpcUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : null;
  if (!url || !/^https?:$/.test(url.protocol)) throw refuse("An RPC address must be an http or https address.");
  if (url.username || url.password) throw refuse("Browsers refuse an RPC address with a user name or password in it.");
  if (!/^[a-z\d.-]+$/.test(url.hostname)) {
    throw refuse("A content security policy can name only hosts made of letters, digits, dots and hyphens.");
  }
  return url.href;
}

function configOf({ network, rpcUrls = [], contractIds = [], title = "Linkdrop" }: SiteOptions): SiteConfig {
  if (!Object.hasOwn(NETWORKS, network)) throw refuse('The network must be "mainnet", "testnet" or "localnet".');
  if (!contractIds.every(isAccountId)) throw refuse("Each of a site's contracts must be a NEAR account id.");
  if (title.trim() === "" || [...title].length > LONGEST_TITLE) {
    throw refuse(`A site's title has 1 to ${LONGEST_TITLE} characters.`);
  }
  return {
    title,
    network,
    rpcUrls: (rpcUrls.length > 0 ? rpcUrls : [NETWORKS[network].rpcUrl]).map(checkRpcUrl),
    contractIds: contractIds.length > 0 ? [...contractIds] : null,
  };
}

const securityPolicy = ({ rpcUrls }: SiteConfig) =>
  [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    // An NFT's picture can be on any host.
    "img-src 'self' data: https:",
    `connect-src ${[...new Set(rpcUrls.map((url) => new URL(url).origin))].join(" ")}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join("; ");

const pageHtml = (config: SiteConfig, files: { script: string; shared: string; style: string; icon: string }) =>
  `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="${securityPolicy(config)}" />
    <meta name="referrer" content="no-referrer" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <meta name="color-scheme" content="light dark" />
    <meta name="robots" content="noindex" />
    <meta name="linkdrop-site" content="${escapeHtml(JSON.stringify(config))}" />
    <title>${escapeHtml(config.title)}</title>
    <link rel="icon" href="${files.icon}" />
    <link rel="stylesheet" href="${files.style}" />
    <link rel="modulepreload" href="${files.shared}" />
    <script type="module" src="${files.script}"></script>
  </head>
  <body>
    <noscript><p class="card">This page needs JavaScript. Turn it on and reload: your link is unchanged.</p></noscript>
    <div id="page"></div>
  </body>
</html>
`;

/** What a page cannot say about itself, for the hosts that read a `_headers` file. */
const HEADERS = `/*
  Content-Security-Policy: frame-ancestors 'none'
  Cross-Origin-Opener-Policy: same-origin
  Permissions-Policy: camera=(self)
  X-Content-Type-Options: nosniff
`;

/** Every file of the site, by name. All are text, and all go in one folder. */
export function siteFiles(options: SiteOptions): Map<string, string> {
  const config = configOf(options);
  const { assetsFolder } = options;
  const names = existsSync(assetsFolder) ? readdirSync(assetsFolder).sort() : [];
  const built = (prefix: string) => {
    const name = names.find((candidate) => candidate.startsWith(`${prefix}-`));
    if (name === undefined) throw refuse(`The claim page is not built: ${assetsFolder} lacks it. Run npm run build.`);
    return name;
  };
  const common = { shared: built("shared"), style: built("style"), icon: built("icon") };
  return new Map([
    ...names.map((name) => [name, readFileSync(join(assetsFolder, name), "utf8")] as const),
    ["_headers", HEADERS],
    // The pages come last, so that a folder being updated never has a page without its scripts.
    ["door.html", pageHtml(config, { ...common, script: built("door") })],
    ["index.html", pageHtml(config, { ...common, script: built("claim") })],
  ]);
}
