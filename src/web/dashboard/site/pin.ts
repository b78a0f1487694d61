// Runs in Node: copies wallets' scripts out of a NEAR Connect manifest, so that a site runs only what its owner chose.
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { messageOf } from "../../../campaign/errors";
import { LinkdropError, type Network } from "../../../client";
import { decodeJson, dig, isObject, type JsonObject } from "../../../client/json";
import { plainText } from "../../../client/text";
import type { PinnedWallet } from "../config";

const MOST_BYTES = { manifest: 2_000_000, script: 20_000_000, icon: 8000 };
/** The icons are part of the first screen. */
const MOST_ICON_BYTES_IN_ALL = 25_000;
const MOST_REDIRECTS = 5;
const WAIT_MS = 60_000;
const LONGEST_NAME = 60;

export interface WalletCopy {
  manifest: PinnedWallet;
  script: Uint8Array;
}

export interface PinOptions {
  /** A file, or an https address. */
  manifest: string;
  network: Network;
  /** By default, every wallet in the manifest that can be used. */
  walletIds?: readonly string[];
}

const badManifest = (message: string) => new LinkdropError("BadManifest", message);
const isLoopback = ({ hostname }: URL) => /^(localhost|127\.0\.0\.1|\[::1\])$/.test(hostname);

/** What is pinned gets published and run. So it must not be open to change on its way, or be a file that is private. */
function checkSource(url: URL, namedBy = url): URL {
  if (url.protocol === "file:") {
    if (namedBy.protocol === "file:" && url.href.startsWith(new URL(".", namedBy).href)) return url;
    throw new Error("a manifest can name only files in its own folder");
  }
  if (!isLoopback(url) && url.protocol === "https:") return url;
  if (!isLoopback(url) || !/^https?:$/.test(url.protocol)) throw new Error("it is not an https address");
  if (namedBy.protocol === "file:" || isLoopback(namedBy)) return url;
  throw new Error("a manifest on the web cannot name a server on this computer");
}

async function open(url: URL, redirects = 0): Promise<AsyncIterable<Uint8Array>> {
  if (url.protocol === "file:") return createReadStream(fileURLToPath(url));
  const reply = await fetch(url, { redirect: "manual", signal: AbortSignal.timeout(WAIT_MS) });
  if (reply.ok && reply.body) return reply.body as unknown as AsyncIterable<Uint8Array>;
  await reply.body?.cancel();
  const next = reply.headers.get("location");
  if (next === null || redirects === MOST_REDIRECTS) throw new Error(`the server answered ${reply.status}`);
  return open(checkSource(new URL(next, url), url), redirects + 1);
}

async function read(address: string, kind: keyof typeof MOST_BYTES, namedBy?: URL): Promise<Buffer> {
  try {
    const parts: Uint8Array[] = [];
    let size = 0;
    for await (const part of await open(checkSource(new URL(address, namedBy), namedBy))) {
      if ((size += part.length) > MOST_BYTES[kind]) throw new Error(`it is over ${MOST_BYTES[kind] / 1e6} MB`);
      parts.push(part);
    }
    return Buffer.concat(parts);
  } catch (error) {
    throw badManifest(`The ${kind} at ${plainText(address, 200)} cannot be pinned: ${messageOf(error)}.`);
  }
}

const ICON_TYPES = { png: /^\x89PNG/, jpeg: /^\xff\xd8/, webp: /^RIFF/, "svg+xml": /<svg/ };

/** An icon on another host would tell that host of every visit. A wallet can do without one. */
async function copyIcon(address: unknown, source: URL): Promise<string> {
  if (typeof address !== "string") return "";
  const inline = /^data:image\/[\w+]+;base64,(.*)/.exec(address)?.[1];
  const bytes = inline ? Buffer.from(inline, "base64") : await read(address, "icon", source).catch(() => null);
  if (!bytes || bytes.length > MOST_BYTES.icon) return "";
  const [type] = Object.entries(ICON_TYPES).find(([, start]) => start.test(bytes.toString("latin1"))) ?? [];
  return type ? `data:image/${type};base64,${bytes.toString("base64")}` : "";
}

/** Why the dashboard cannot use a wallet, if it cannot. */
function obstacleOf(entry: JsonObject, network: Network): string | undefined {
  if (entry.type !== "sandbox" || typeof entry.executor !== "string") return "it has no sandboxed script";
  if (/mynearwallet|my-near-wallet/i.test(`${entry.id}`)) return "it is being shut down";
  if (dig(entry, "permissions", "walletConnect")) return "it needs WalletConnect";
  if (dig(entry, "features", "signAndSendTransactions") === false) return "it cannot send several transactions";
  const isOnNetwork =
    network === "mainnet" ? dig(entry, "features", "mainnet") !== false : dig(entry, "features", "testnet");
  return isOnNetwork ? undefined : `it does not work on ${network}`;
}

/** The version is the script's hash, because the connector caches scripts by version. */
export function walletCopy(entry: JsonObject, script: Uint8Array, icon = ""): WalletCopy {
  const version = createHash("sha256").update(script).digest("hex");
  // The connector writes the name into a template of its frame's script.
  const name = plainText(`${entry.name ?? ""}`.replace(/[`$\\<>]/g, ""), LONGEST_NAME) ?? entry.id;
  const [permissions, features] = [entry.permissions, entry.features].map((part) => (isObject(part) ? part : {}));
  // As text, it is no script that the page itself could be made to load.
  const executor = `wallet-${version.slice(0, 16)}.txt`;
  const manifest = {
    id: entry.id,
    name,
    icon,
    website: entry.website,
    type: "sandbox",
    version,
    executor,
    permissions,
    features,
  };
  return { manifest: manifest as unknown as PinnedWallet, script };
}

async function readEntries(source: URL): Promise<JsonObject[]> {
  const entries = dig(decodeJson(await read(source.href, "manifest")), "wallets");
  const hasId = (entry: unknown) => isObject(entry) && typeof entry.id === "string" && /^[\w.-]{1,64}$/.test(entry.id);
  if (!Array.isArray(entries) || !entries.every(hasId)) {
    throw badManifest('A wallet manifest is JSON with a list of "wallets", each with an "id" of letters and digits.');
  }
  const ids = (entries as JsonObject[]).map(({ id }) => id);
  const repeated = ids.find((id, index) => ids.indexOf(id) !== index);
  if (repeated) throw badManifest(`The manifest lists ${repeated} twice.`);
  return entries as JsonObject[];
}

export async function pinWallets({ manifest, network, walletIds }: PinOptions) {
  const source = /^https?:\/\//i.test(manifest) && URL.canParse(manifest) ? new URL(manifest) : pathToFileURL(manifest);
  const entries = await readEntries(source);
  const missing = walletIds?.find((id) => !entries.some((entry) => entry.id === id));
  if (missing !== undefined) {
    throw badManifest(`The manifest has no wallet ${missing}. It lists: ${entries.map(({ id }) => id).join(", ")}.`);
  }
  const wallets: WalletCopy[] = [];
  const skipped: string[] = [];
  let iconBytes = 0;
  for (const entry of entries.filter(({ id }) => walletIds?.includes(`${id}`) ?? true)) {
    const obstacle = obstacleOf(entry, network);
    if (obstacle && walletIds) throw badManifest(`The dashboard cannot use ${entry.id}: ${obstacle}.`);
    if (obstacle) {
      skipped.push(`${entry.id} was left out: ${obstacle}.`);
      continue;
    }
    const script = await read(`${entry.executor}`, "script", source);
    if (/^\s*(<|$)/.test(script.toString())) throw badManifest(`The executor of ${entry.id} is not a script.`);
    const icon = await copyIcon(entry.icon, source);
    const fits = iconBytes + icon.length <= MOST_ICON_BYTES_IN_ALL;
    if (fits) iconBytes += icon.length;
    wallets.push(walletCopy(entry, script, fits ? icon : ""));
  }
  if (wallets.length > 0) return { wallets, skipped };
  throw badManifest(["The manifest has no wallet that the dashboard can use.", ...skipped].join(" "));
}
