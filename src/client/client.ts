import { LinkdropError } from "./errors";
import type { Signer } from "./keys";
import { isWebAddress } from "./links";
import { checkAccountId } from "./near/account-id";

export const NETWORKS = {
  mainnet: { rpcUrl: "https://free.rpc.fastnear.com", rootAccountId: "near" },
  testnet: { rpcUrl: "https://test.rpc.fastnear.com", rootAccountId: "testnet" },
  localnet: { rpcUrl: "http://127.0.0.1:3030", rootAccountId: "test.near" },
} as const;

export type Network = keyof typeof NETWORKS;

export interface RetryPolicy {
  /** Tries of one request, the first included. */
  attempts: number;
  /** The wait doubles from the first delay to the longest, unless the node asks for more. */
  firstDelayMs: number;
  longestDelayMs: number;
  /** How long to wait for one reply. */
  timeoutMs: number;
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
  fetch?: typeof fetch;
}

/** Plain data. `{ ...client, signer }` or `{ ...client, contractId }` is a client too, and shares the nonces. */
export interface Client extends Pick<ClientOptions, "contractId" | "headers" | "signer" | "onRetry" | "fetch"> {
  rpcUrls: readonly string[];
  retry: RetryPolicy;
  /** Internal: the last nonce given to each key, which address answered last, and where the latest writes landed. */
  shared: { nonces: Map<string, bigint>; rpcIndex: number; writtenBlocks: Set<string>; writtenHeight: number };
}

const DEFAULT_RETRY: RetryPolicy = { attempts: 10, firstDelayMs: 250, longestDelayMs: 10_000, timeoutMs: 30_000 };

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
    shared: { nonces: new Map(), rpcIndex: 0, writtenBlocks: new Set(), writtenHeight: 0 },
  };
}

export function signerOf({ signer }: Client): Signer {
  if (signer) return signer;
  throw new LinkdropError("SignerMissing", "This needs an account to sign with: give createClient a signer.");
}
