import { type Client, createClient } from "../../client/client";
import { NODE_IS_BUSY } from "../config";
import type { DashboardConfig } from "./config";

/** Someone is watching, so a dead network is reported within half a minute. */
const RETRY = { attempts: 7, timeoutMs: 15_000 };

/** A client that only looks. Plans need a `funderId`, but never sign. */
export function readingClient({ rpcUrls, contractId }: DashboardConfig, funderId?: string): Client {
  const sign = () => Promise.reject(new Error("Only the wallet signs."));
  return createClient({
    rpcUrl: rpcUrls,
    contractId,
    retry: RETRY,
    signer: funderId === undefined ? undefined : { accountId: funderId, publicKey: "", sign },
    onRetry: ({ reason }) => reason === "rate limited" && dispatchEvent(new Event(NODE_IS_BUSY)),
  });
}
