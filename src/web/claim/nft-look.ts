// What an NFT looks like. NEP-177 lets its picture and its words be relative to the collection, on IPFS, or in a file.
import { dig, tryParseJson } from "../../client/json";
import { nullIfRefused, view } from "../../client/near/query";
import { plainText } from "../../client/text";
import { connect, type SiteConfig } from "../config";

export interface NftLook {
  name: string | null;
  description: string | null;
  /** These two are as the token gives them. Only `pictureUrl` makes an address fit to load. */
  image: string | null;
  reference: string | null;
}

const LONGEST_IMAGE = 2_000_000;
const LONGEST_ADDRESS = 2000;
const LONGEST_REFERENCE_FILE = 500_000;
const REFERENCE_WAIT_MS = 20_000;
const IPFS_PATH =
  /^(?:ipfs:\/\/|https?:\/\/[^/]+(?=\/ipfs\/))?\/?(?:ipfs\/)?((?:Qm[a-z\d]{44}|b[a-z2-7]{50,})(?:[/?].*)?)$/i;
const GATEWAY_SUBDOMAIN = /^https?:\/\/(b[a-z2-7]{50,})\.ipfs\.[^/]+/;

const addressIn = (value: unknown, longest: number) =>
  (typeof value === "string" && value.length <= longest && value.trim()) || null;

/** From a token's metadata, or from its `reference` file, which often has the names that Ethereum's tokens use. */
export const readNftLook = (metadata: unknown): NftLook => ({
  name: plainText(dig(metadata, "title") ?? dig(metadata, "name"), 200),
  description: plainText(dig(metadata, "description"), 2000),
  image: addressIn(dig(metadata, "media") ?? dig(metadata, "image"), LONGEST_IMAGE),
  reference: addressIn(dig(metadata, "reference"), LONGEST_ADDRESS),
});

/** Another gateway's address is moved to the site's own, since many have closed. */
function onGateway({ ipfsGateway }: SiteConfig, address: string): string | null {
  const path = IPFS_PATH.exec(address.replace(GATEWAY_SUBDOMAIN, "$1"))?.[1];
  return ipfsGateway && path ? ipfsGateway + path : null;
}

/** Null unless the picture is inline, on an https host, or on IPFS with a gateway to ask. */
export const pictureUrl = (config: SiteConfig, address: string | null | undefined): string | null =>
  address ? (onGateway(config, address) ?? (/^(https:\/\/|data:image\/)/.test(address) ? address : null)) : null;

const isRelative = (address: string | null): address is string => address !== null && !/^[a-z]+:/i.test(address);

const under = (base: string | null, address: string | null) =>
  base && isRelative(address) ? `${base.replace(/\/$/, "")}/${address.replace(/^\//, "")}` : address;

/** Only from the hosts that the site's owner has named. The content policy would refuse any other. */
async function readReference(config: SiteConfig, address: string): Promise<unknown> {
  const url = new URL(onGateway(config, address) ?? address);
  if (!config.metadataOrigins.includes(url.origin)) return null;
  const response = await fetch(url, { credentials: "omit", signal: AbortSignal.timeout(REFERENCE_WAIT_MS) });
  const reader = response.ok ? response.body?.pipeThrough(new TextDecoderStream()).getReader() : undefined;
  let text = "";
  for (let part; reader && !(part = await reader.read()).done;) {
    text += part.value;
    if (text.length > LONGEST_REFERENCE_FILE) return reader.cancel();
  }
  return tryParseJson(text);
}

/** Fills in what takes further requests. The offer is on screen meanwhile. */
export async function completeNftLook(config: SiteConfig, contractId: string, look: NftLook): Promise<NftLook> {
  const reference = look.name && look.image ? null : look.reference;
  const collection =
    [look.image, reference].some(isRelative) &&
    (await view(connect(config, contractId), { method: "nft_metadata" }).catch(nullIfRefused));
  const base = addressIn(dig(collection, "base_uri"), LONGEST_ADDRESS);
  const fileUrl = under(base, reference);
  const filed = readNftLook(fileUrl && (await readReference(config, fileUrl).catch(() => null)));
  return {
    name: look.name ?? filed.name,
    description: look.description ?? filed.description,
    image: under(base, look.image ?? filed.image),
    reference: null,
  };
}
