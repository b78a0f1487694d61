import { LinkdropError } from "./errors";
import { keyPairOf, type KeyPair } from "./keys";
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
}

const WALLET_ORIGINS = {
  mynearwallet: { mainnet: "https://app.mynearwallet.com", testnet: "https://testnet.mynearwallet.com" },
  meteor: { mainnet: "https://wallet.meteorwallet.app", testnet: "https://wallet.meteorwallet.app" },
};
const LONGEST_LINK = 8192;

const invalidLink = (reason: string, cause?: unknown) =>
  new LinkdropError("InvalidLink", `This is not a usable link. ${reason}`, {}, { cause });

export function isWebAddress(text: string): boolean {
  try {
    return /^https?:$/.test(new URL(text).protocol);
  } catch {
    return false;
  }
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
  return `${link}${hasQuery ? "&" : "?"}redirectUrl=${encodeURIComponent(redirectUrl)}`;
}

/** The contract and the secret as the last two parts: `…/c/s`, `…#c/s`, `…/c#s` or just `c/s`. */
function matchUsualForms(link: string): Record<string, string | undefined> {
  const parts = link.replace(/\?[^#]*/g, "").split(/[/#]/);
  const [contractId, secretKey] = parts.filter((part) => part !== "").slice(-2);
  return secretKey === undefined ? { secretKey: contractId } : { contractId, secretKey };
}

function matchTemplate(link: string, template: string): Record<string, string | undefined> {
  const pattern = templateOf({ template })
    .replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")
    .replace("CONTRACT_ID", "(?<contractId>[a-z\\d._-]+)")
    .replace("SECRET_KEY", "(?<secretKey>(?:\\w+:)?[A-Za-z\\d]+)")
    .replaceAll("CONTRACT_ID", "\\k<contractId>")
    .replaceAll("SECRET_KEY", "\\k<secretKey>");
  const groups = new RegExp(`^${pattern}(?:[?&].*)?$`).exec(link)?.groups;
  if (!groups) throw invalidLink("It does not fit the template.");
  return groups;
}

function redirectOf(link: string): string | null {
  const url = new URLSearchParams(/[?&](redirectUrl=[^&#]*)/.exec(link)?.[1]).get("redirectUrl");
  return url !== null && isWebAddress(url) ? url : null;
}

export interface ParseLinkOptions {
  /** For links whose form is none of the usual ones. */
  template?: string;
  /** For a bare secret key, or a template without CONTRACT_ID. */
  contractId?: string;
}

/** Reads a link of our claim page (or its fragment alone), MyNearWallet, Meteor or Keypom. */
export function parseLink(link: string, options: ParseLinkOptions = {}): ParsedLink {
  if (typeof link !== "string" || link.length > LONGEST_LINK) {
    throw invalidLink(`A link is text of at most ${LONGEST_LINK} characters.`);
  }
  // Mail and chat programs escape the colon of a key's prefix.
  const text = link.trim().replace(/(ed25519|secp256k1)%3A/gi, "$1:");
  const found = options.template === undefined ? matchUsualForms(text) : matchTemplate(text, options.template);
  const { contractId = options.contractId, secretKey = "" } = found;
  let keyPair: KeyPair;
  try {
    keyPair = keyPairOf(secretKey);
  } catch (cause) {
    throw invalidLink("Its secret key is missing, cut short or mistyped.", cause);
  }
  if (!isAccountId(contractId)) throw invalidLink("It does not name a contract.");
  return { contractId, ...keyPair, redirectUrl: redirectOf(text) };
}
