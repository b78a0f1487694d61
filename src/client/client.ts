import { LinkdropError } from "./errors";
import type { Signer } from "./keys";
import { isWebAddress } from "./links";
import { checkAccountId } from "./near/account-id";
import type { Pace } from "./near/pace";
import type { BackingWallet } from "./near/wallet";

export const NETWORKS = {
  mainnet: { rpcUrl: "https://free.rpc.fastnear.com", rootAccountId: "near" },
  testnet: { rpcUrl: "https://test.rpc.fastnear.com", rootAccountId: "testnet" },
  localnet: { rpcUrl: "http://127.0.0.1:3030", rootAccountId: "test.near" },
} as const;

export type Network = keyof typeof NETWORKS;

export interface RetryPolicy {
  /** Tries of one request that fails, the first included. */
  attempts: number;
  /** The wait doubles from the first delay to the longest, unless the node asks for more. */
  firstDelayMs: number;
  longestDelayMs: number;
  /** How long to wait for one reply. */
  timeoutMs: number;
  /** How long to go on asking a node that answers nothing but "too many requests". */
  rateLimitWaitMs: number;
}

export interface ClientOptions {
  /** The linkdrop contract. */
  contractId: string;
  /** Gives the RPC address when `rpcUrl` is left out. One of the two is needed: no network is assumed. */
  network?: Network;
  /** With several addresses, a request that fails moves on to the next. */
  rpcUrl?: string | readonly string[];
  /** Sent with every request, such as a provider's API key. */
  headers?: Record<string, string>;
  /** Needed to fund and manage drops. Previews and claims need none. */
  signer?: Signer;
  retry?: Partial<RetryPolicy>;
  /** Told of each failed try before the wait that follows it. */
  onRetry?: (notice: { method: string; attempt: number; reason: string; delayMs: number }) => void;
  /** Told once, when the client first slows down to a node's rate limit. */
  onSlowDown?: () => void;
  fetch?: typeof fetch;
}

/** What a signing has to ask the node. A job's later transactions reuse it, which halves its requests. */
export interface SigningFacts {
  lastNonce: bigint;
  asked: { at: number; answer: Promise<{ chainNonce: bigint; blockHash: string }> } | null;
}

/** How recent an answer has to be. `near/freshness.ts` keeps it up to date. */
export interface Freshness {
  /** No answer from before this height is accepted. */
  leastHeight: number;
  /** The highest that any node has shown. */
  seenHeight: number;
  /** The blocks of this client's writes. Outcomes name them by hash, so each height is looked up when a read needs it. */
  writes: Map<string, Promise<void> | null>;
  firstCatchUp?: Promise<void>;
}

/** Plain data. `{ ...client, signer }` or `{ ...client, contractId }` is a client too, and shares the nonces. */
export interface Client extends Omit<ClientOptions, "network" | "rpcUrl" | "retry"> {
  rpcUrls: readonly string[];
  retry: RetryPolicy;
  /** Internal: the dashboard's wallet, which sends what the signer's key cannot. */
  wallet?: BackingWallet;
  /** Internal: what the client has learnt of its keys, its nodes and the chain's height. */
  shared: {
    signing: Map<string, SigningFacts>;
    rpcIndex: number;
    paces: Map<string, Pace>;
    hasSlowedDown: boolean;
    freshness: Freshness;
  };
}

const DEFAULT_RETRY: RetryPolicy = {
  attempts: 10,
  firstDelayMs: 250,
  longestDelayMs: 10_000,
  timeoutMs: 30_000,
  // Limits are counted by the minute. This outlasts two such windows.
  rateLimitWaitMs: 150_000,
};

export function createClient({ network, rpcUrl, retry: overrides, ...options }: ClientOptions): Client {
  const refuse = (message: string) => new LinkdropError("InvalidArgument", message);
  const given = rpcUrl ?? (network && Object.hasOwn(NETWORKS, network) ? NETWORKS[network].rpcUrl : []);
  const rpcUrls = [given].flat();
  if (rpcUrls.length === 0) throw refuse('A client needs an rpcUrl, or a network: "mainnet", "testnet" or "localnet".');
  if (!rpcUrls.every(isWebAddress)) throw refuse("An rpcUrl must be an http or https address.");

  const retry = { ...DEFAULT_RETRY };
  for (const name of Object.keys(retry) as (keyof RetryPolicy)[]) {
    retry[name] = overrides?.[name] ?? retry[name];
    if (!Number.isInteger(retry[name]) || retry[name] < 1 || retry[name] >= 2 ** 31) {
      throw refuse(`retry.${name} must be a whole number from 1 to 2147483647.`);
    }
  }
  checkAccountId(options.contractId, "The contract");
  return {
    ...options,
    rpcUrls,
    retry,
    shared: {
      signing: new Map(),
      rpcIndex: 0,
      paces: new Map(),
      hasSlowedDown: false,
      freshness: { leastHeight: 0, seenHeight: 0, writes: new Map() },
    },
  };
}

export function signerOf({ signer }: Client): Signer {
  if (signer) return signer;
  throw new LinkdropError("SignerMissing", "This needs an account to sign with: give createClient a signer.");
}
