// Runs in Node: puts the built scripts together with pages that are configured for one network.
import { createHash } from "node:crypto";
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
  /** Where a claim leads when its link names no app. */
  appUrl?: string;
  /** An account's page, with ACCOUNT_ID in place of its name. NearBlocks by default. */
  explorerUrl?: string;
  /** Without one, pictures on IPFS are not shown. */
  ipfsGateway?: string;
  /** Other hosts that NFTs' `reference` files may be read from. */
  metadataHosts?: readonly string[];
}

/** What the build tells of its files, whose names change with their content. */
export interface BuiltFiles {
  /** Each page's script, and then the scripts that it imports at once. */
  claim: string[];
  door: string[];
  kiosk: string[];
  style: string;
  icon: string;
}

export const BUILT_FILES_NAME = "files.json";

const LONGEST_TITLE = 60;
const EXPLORERS = {
  mainnet: "https://nearblocks.io/address/ACCOUNT_ID",
  testnet: "https://testnet.nearblocks.io/address/ACCOUNT_ID",
  localnet: null,
};

export const refuse = (message: string) => new LinkdropError("InvalidArgument", message);
export const escapeHtml = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** `role` starts the error's sentence. */
export function checkUrl(text: string, role: string): URL {
  const url = URL.canParse(text) ? new URL(text) : null;
  if (!url || !/^https?:$/.test(url.protocol)) throw refuse(`${role} must be an http or https address.`);
  if (url.username || url.password) throw refuse(`${role} cannot have a user name or password in it.`);
  if (!/^[a-z\d.-]+$/.test(url.hostname)) {
    throw refuse("A content security policy can name only hosts made of letters, digits, dots and hyphens.");
  }
  return url;
}

/** People give a gateway's address with or without its "/ipfs". */
function gatewayOf(text: string): string {
  const { origin, pathname } = checkUrl(text, "An IPFS gateway");
  return `${origin}${pathname.replace(/(\/ipfs)?\/*$/, "")}/ipfs/`;
}

function explorerOf(text: string): string {
  const { href } = checkUrl(text, "An explorer's address");
  if (href.includes("ACCOUNT_ID")) return href;
  throw refuse("An explorer's address must have ACCOUNT_ID in its path or query, where the account's name goes.");
}

export function configOf(options: SiteOptions): SiteConfig {
  const { network, rpcUrls = [], contractIds = [], title = "Linkdrop", metadataHosts = [] } = options;
  if (!Object.hasOwn(NETWORKS, network)) throw refuse('The network must be "mainnet", "testnet" or "localnet".');
  if (!contractIds.every(isAccountId)) throw refuse("Each of a site's contracts must be a NEAR account id.");
  if (title.trim() === "" || [...title].length > LONGEST_TITLE) {
    throw refuse(`A site's title has 1 to ${LONGEST_TITLE} characters.`);
  }
  const nodes = rpcUrls.length > 0 ? rpcUrls : [NETWORKS[network].rpcUrl];
  const ipfsGateway = options.ipfsGateway === undefined ? null : gatewayOf(options.ipfsGateway);
  const hosts = ipfsGateway ? [ipfsGateway, ...metadataHosts] : metadataHosts;
  return {
    title,
    network,
    rpcUrls: nodes.map((url) => checkUrl(url, "An RPC address").href),
    contractIds: contractIds.length > 0 ? [...contractIds] : null,
    appUrl: options.appUrl === undefined ? null : checkUrl(options.appUrl, "An app's address").href,
    explorerUrl: options.explorerUrl === undefined ? EXPLORERS[network] : explorerOf(options.explorerUrl),
    ipfsGateway,
    metadataOrigins: hosts.map((url) => checkUrl(url, "A metadata host").origin),
  };
}

export const originsOf = (urls: string[]) => [...new Set(urls.map((url) => new URL(url).origin))];

const securityPolicy = ({ rpcUrls, metadataOrigins }: SiteConfig) =>
  [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    // An NFT's picture can be on any host.
    ["img-src 'self' data: https:", ...metadataOrigins.filter((origin) => origin.startsWith("http:"))].join(" "),
    `connect-src ${originsOf([...rpcUrls, ...metadataOrigins]).join(" ")}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join("; ");

const pageHtml = (config: SiteConfig, { style, icon }: BuiltFiles, [script, ...imported]: string[]) =>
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
    <link rel="icon" href="${icon}" />
    <link rel="stylesheet" href="${style}" />
    ${imported.map((name) => `<link rel="modulepreload" href="${name}" />`).join("")}
    <script type="module" src="${script}"></script>
  </head>
  <body>
    <div id="page">
      <main class="card unloaded">
        <h1>This page has not loaded</h1>
        <p>Check your connection and reload. Your link is unchanged.</p>
        <noscript><p>The page also needs JavaScript, which is turned off.</p></noscript>
      </main>
    </div>
  </body>
</html>
`;

/** Some mail programs write a link's "#" as "%23", which makes the rest of it the name of a file that is not there. */
const REPAIR_SCRIPT = `const [, page, link] = /^(.*?)%(?:25)*23(.+)/.exec(location.pathname) ?? [];
if (link) location.replace(location.origin + page + "#" + link + location.search);`;

const NOT_FOUND_HTML = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${createHash("sha256").update(REPAIR_SCRIPT).digest("base64")}'" />
    <meta name="referrer" content="no-referrer" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <meta name="linkdrop-site" content="" />
    <title>Not found</title>
    <script>${REPAIR_SCRIPT}</script>
  </head>
  <body>
    <main><h1>There is no such page</h1></main>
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
  const list = join(assetsFolder, BUILT_FILES_NAME);
  if (!existsSync(list)) throw refuse(`The claim page is not built: ${assetsFolder} lacks it. Run npm run build.`);
  const built = JSON.parse(readFileSync(list, "utf8")) as BuiltFiles;
  const names = readdirSync(assetsFolder).filter((name) => name !== BUILT_FILES_NAME);
  return new Map([
    ...names.sort().map((name) => [name, readFileSync(join(assetsFolder, name), "utf8")] as const),
    ["_headers", HEADERS],
    ["404.html", NOT_FOUND_HTML],
    // The pages come last, so that a folder being updated never has a page without its scripts.
    ["door.html", pageHtml(config, built, built.door)],
    ["kiosk.html", pageHtml(config, built, built.kiosk)],
    ["index.html", pageHtml(config, built, built.claim)],
  ]);
}
