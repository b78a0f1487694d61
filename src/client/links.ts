import { isLinkdropError, LinkdropError } from "./errors";
import { keyPairOf, type KeyPair } from "./keys";
import { layersOf } from "./link-damage";
import { checkAccountId, isAccountId } from "./near/account-id";

export type Wallet = "mynearwallet" | "meteor";

/** Where a link opens. */
export type LinkTarget =
  /** The address of our claim page. The secret goes in the fragment, which browsers send to no server. */
  | { page: string; wallet?: never; template?: never }
  | { wallet: Wallet; network: "mainnet" | "testnet"; page?: never; template?: never }
  /** Any text with SECRET_KEY in it, and usually CONTRACT_ID. */
  | { template: string; page?: never; wallet?: never };

export type FormatLinkParameters = LinkTarget & { contractId: string; secretKey: string; redirectUrl?: string };

export interface ParsedLink extends KeyPair {
  contractId: string;
  /** Where to send the claimer afterwards. Only ever http or https. */
  redirectUrl: string | null;
  /**
   * Set if the secret was a bare seed. A usual secret that is cut at 43 or 44 characters reads as one too, so if such
   * a link is not on chain, it may never have been used.
   */
  mayBeCutShort?: true;
}

const WALLET_ORIGINS = {
  mynearwallet: { mainnet: "https://app.mynearwallet.com", testnet: "https://testnet.mynearwallet.com" },
  meteor: { mainnet: "https://wallet.meteorwallet.app", testnet: "https://wallet.meteorwallet.app" },
};
/** Before a link's contract, it tells the claim page to move the link at once. Other readers pass over it. */
export const FROM_KIOSK = "kiosk/";
export const LONGEST_LINK = 8192;
const LONGEST_SEED = 44;
/** What ends a sentence or a quotation. A pair of brackets before it belongs to the address. */
const CLOSING_MARKS = /(\([^()]*\))?[.,;:!?'*)`}\p{Pf}。]{0,9}$/u;

const invalidLink = (reason: string) => new LinkdropError("InvalidLink", `This is not a usable link. ${reason}`);

export function isWebAddress(text: string): boolean {
  try {
    return /^https?:$/.test(new URL(text).protocol);
  } catch {
    return false;
  }
}

/** The address of another page of the claim page's site. */
export function pageBeside(page: string, name: string): string {
  if (!isWebAddress(page))
    throw new LinkdropError("InvalidArgument", "The claim page must be an http or https address.");
  const folder = new URL(page);
  // Hosts serve "/party" as the folder "/party/".
  if (!/(\/|\.html?)$/.test(folder.pathname)) folder.pathname += "/";
  return new URL(name, folder).href;
}

function templateOf(target: LinkTarget): string {
  const refuse = (message: string) => new LinkdropError("InvalidArgument", message);
  if ([target.page, target.wallet, target.template].filter((given) => given !== undefined).length !== 1) {
    throw refuse("A link needs exactly one of page, wallet and template.");
  }
  if (target.template !== undefined) {
    if (!target.template.includes("SECRET_KEY")) throw refuse("A link template must contain SECRET_KEY.");
    return target.template;
  }
  if (target.page !== undefined) {
    if (!isWebAddress(target.page) || target.page.includes("#")) {
      throw refuse("The claim page must be an http or https address without a fragment.");
    }
    return `${new URL(target.page).href}#CONTRACT_ID/SECRET_KEY`;
  }
  const origin = (WALLET_ORIGINS[target.wallet] as Record<string, string> | undefined)?.[target.network];
  if (typeof origin !== "string")
    throw refuse('Wallet links are for "mynearwallet" or "meteor", on mainnet or testnet.');
  return `${origin}/linkdrop/CONTRACT_ID/SECRET_KEY`;
}

export function formatLink({ contractId, secretKey, redirectUrl, ...target }: FormatLinkParameters): string {
  checkAccountId(contractId, "The contract");
  // Checks the form only: deriving the public key again would double the time that a large campaign takes.
  if (!/^(\w+:)?\w{43,}$/.test(secretKey)) throw new LinkdropError("InvalidKey", "The secret key is malformed.");
  const link = templateOf(target).replace(/CONTRACT_ID|SECRET_KEY/g, (marker) =>
    marker === "CONTRACT_ID" ? contractId : secretKey.replace(/^ed25519:/, ""),
  );
  if (redirectUrl === undefined) return link;
  if (!isWebAddress(redirectUrl)) throw new LinkdropError("InvalidArgument", "redirectUrl must be http or https.");
  const hasQuery = link.slice(link.indexOf("#") + 1).includes("?");
  // Left as they are, these marks could be taken for those of the sentence around the link.
  const escaped = encodeURIComponent(redirectUrl).replace(
    /[()]|[.!'*]$/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return `${link}${hasQuery ? "&" : "?"}redirectUrl=${escaped}`;
}

/** Where a link may have its contract and its secret. Other text may follow the secret. */
interface Place {
  contractId?: string;
  secretKey?: string;
}

/** The last two parts: `…/c/s`, `…#c/s`, `…/c#s` or just `c/s`. */
function usualPlace(link: string): Place {
  const parts = link.replace(/\?[^#]*/g, "").split(/[/#]/);
  const [secretKey, contractId] = parts.filter((part) => part !== "").reverse();
  return { contractId, secretKey };
}

/** Any two parts that follow each other, without the marks that have got into them. */
function everyPlace(link: string): Place[] {
  const parts = link.split(/[/#]+/);
  return parts.map((part, index) => ({
    contractId: parts[index - 1]?.replace(/\?.*|[^\p{L}\d._-]/gu, "") || undefined,
    secretKey: part.replace(/^\W+/, ""),
  }));
}

function templatePlace(link: string, template: string): Place {
  const pattern = template
    .replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")
    .replace("CONTRACT_ID", "(?<contractId>[a-z\\d]+(?:[._-][a-z\\d]+)*)")
    .replace("SECRET_KEY", "(?<secretKey>(?:\\w+:)?[A-Za-z\\d]+)")
    .replaceAll("CONTRACT_ID", "\\k<contractId>")
    .replaceAll("SECRET_KEY", "\\k<secretKey>");
  return new RegExp(pattern).exec(link)?.groups ?? {};
}

function keyOrNull(secretKey: string): Pick<ParsedLink, keyof KeyPair | "mayBeCutShort"> | null {
  try {
    const isSeed = secretKey.replace(/.*:/, "").length <= LONGEST_SEED;
    return { ...keyPairOf(secretKey), ...(isSeed && { mayBeCutShort: true }) };
  } catch {
    return null;
  }
}

/** A full secret's two halves check each other, so it is safe to drop marks inside it and to guess where it ends. */
function fullSecretsIn(text: string): string[] {
  const [prefix = ""] = /^\w{7,9}:/.exec(text) ?? [];
  const characters = text.slice(prefix.length).replace(/[\W_]/g, "");
  const longest = prefix === "secp256k1:" ? 132 : 88;
  return [0, 1, 2, 3].map((less) => prefix + characters.slice(0, longest - less));
}

/** The link as it stands comes first, then a full secret anywhere in it, and then a seed, which nothing checks. */
function readingsOf(link: string, innermost: string, template?: string): Place[] {
  const squeeze = (text = "") => text.replace(/\s/g, "");
  const [asItStands, places] =
    template === undefined
      ? [usualPlace(link), everyPlace(innermost)]
      : [templatePlace(link, template), [templatePlace(squeeze(innermost), squeeze(layersOf(template).pop()))]];
  const full = places.flatMap(({ contractId, secretKey = "" }) =>
    fullSecretsIn(secretKey).flatMap((guess) => (guess.length > 80 ? { contractId, secretKey: guess } : [])),
  );
  const seeds = places.flatMap(({ contractId, secretKey = "" }) =>
    [squeeze(secretKey), secretKey].map((text) => ({ contractId, secretKey: /^(\w{7,9}:)?[^\W_]*/.exec(text)?.[0] })),
  );
  // A template matches the start of a secret that is wrapped, too.
  return template === undefined ? [asItStands, ...full, ...seeds] : [...full, asItStands, ...seeds];
}

/** From the first layer that shows one, since its own "&" and "#" are escaped only there. */
export function redirectIn(layers: string[], secretKey: string): string | null {
  // A wrapper may have a parameter of the same name, with the link in it.
  const landmark = secretKey.slice(-20);
  for (const [depth, layer] of layers.entries()) {
    const at = layer.indexOf(landmark);
    const text = depth === 0 && at >= 0 ? layer : layer.slice(at);
    const [, value = ""] = /[?&;]redirectUrl=?(?:3D)?([^&#\s<>"|\]]*)/.exec(text) ?? [];
    const url = new URLSearchParams(`=${value.replace(CLOSING_MARKS, "$1")}`).get("") ?? "";
    if (isWebAddress(url) && !url.includes(landmark)) return url;
  }
  return null;
}

/** Whether `parseLink` threw this for a poster's code, which `parseCrowdCode` reads. */
export const isPosterCode = (error: unknown): error is LinkdropError =>
  isLinkdropError(error, "InvalidLink") && error.facts.kind === "poster";

export interface ParseLinkOptions {
  /** For links whose form is none of the usual ones. */
  template?: string;
  /** For a bare secret key, or a template without CONTRACT_ID. */
  contractId?: string;
}

/**
 * Reads a link of our claim page (or its fragment alone), MyNearWallet, Meteor or Keypom. If its secret is whole, it
 * may be quoted, punctuated, wrapped over lines, escaped, or inside a mail filter's address.
 */
export function parseLink(link: string, options: ParseLinkOptions = {}): ParsedLink {
  if (typeof link !== "string" || link.length > LONGEST_LINK) {
    throw invalidLink(`A link is text of at most ${LONGEST_LINK} characters.`);
  }
  const template = options.template === undefined ? undefined : templateOf({ template: options.template });
  const layers = layersOf(link);
  const readings = readingsOf(link.trim(), layers.at(-1) ?? "", template);
  let reason =
    readings.some(({ secretKey }) => secretKey) || !template
      ? "Its secret key is missing, cut short or mistyped."
      : "It does not fit the template.";
  for (const { contractId = options.contractId, secretKey = "" } of readings) {
    const key = keyOrNull(secretKey);
    if (!key) continue;
    if (isAccountId(contractId)) return { contractId, ...key, redirectUrl: redirectIn(layers, secretKey) };
    reason = "It does not name a contract.";
  }
  const [, contractId, kind] = /([\w.-]+)\/(poster|kiosk)-[\da-f]{40}/.exec(layers.at(-1) ?? "") ?? [];
  if (kind === undefined) throw invalidLink(reason);
  const message =
    kind === "poster"
      ? "This is a poster's code, which stands for many links."
      : "This is a kiosk's address. Open it on the stand's screen.";
  throw new LinkdropError("InvalidLink", message, { kind, contractId });
}
