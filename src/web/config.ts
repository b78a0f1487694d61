import type { Client, Network } from "../client";
import { createClient } from "../client/client";

/** Written into each page by `siteFiles`. Nothing in a link can change it. */
export interface SiteConfig {
  title: string;
  network: Network;
  rpcUrls: string[];
  /** The contracts whose links this site opens, or null for any. */
  contractIds: string[] | null;
  /** Where a claim leads when its link names no app. */
  appUrl: string | null;
  /** An account's address there, with ACCOUNT_ID in place of its name. */
  explorerUrl: string | null;
  /** Ends with a slash, and takes a CID after it. */
  ipfsGateway: string | null;
  /** The origins that NFTs' `reference` files may be read from, the gateway's included. */
  metadataOrigins: string[];
}

/** Someone is watching, so a dead network is reported after seconds, with a button to try again. */
const RETRY = { attempts: 4, firstDelayMs: 300, timeoutMs: 15_000 };

export function readConfig(): SiteConfig {
  const tag = document.querySelector<HTMLMetaElement>('meta[name="linkdrop-site"]');
  if (!tag) throw new Error("This page has no configuration. Write it with `linkdrop site`.");
  return JSON.parse(tag.content) as SiteConfig;
}

export const servesContract = ({ contractIds }: SiteConfig, contractId: string): boolean =>
  contractIds?.includes(contractId) ?? true;

/** Sent to the window whenever the node says that it has had too many requests. */
export const NODE_IS_BUSY = "linkdrop-node-is-busy";

export const connect = ({ rpcUrls }: SiteConfig, contractId: string): Client =>
  createClient({
    rpcUrl: rpcUrls,
    contractId,
    retry: RETRY,
    onRetry: ({ reason }) => reason === "rate limited" && dispatchEvent(new Event(NODE_IS_BUSY)),
  });
