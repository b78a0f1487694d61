// Who claimed a link. The contract keeps nothing of a used one, so this asks a history service or the node's blocks.
import type { Client } from "../../client";
import { viewContract } from "../../contract";
import { isLinkdropError, LinkdropError } from "../../errors";
import { normalizePublicKey } from "../../keys";
import { isWebAddress } from "../../links";
import { searchBlocks } from "./from-blocks";
import { HistoryService } from "./from-service";
import { OldBlocks } from "./old-blocks";
import type { ClaimSearch, PastClaim, SearchStep } from "./past-claim";

export interface HistoryOptions {
  /** A service with FastNear's history API, asked before the blocks. There is none unless it is named here. */
  historyUrl?: string;
  /** Told why the service was given up on. */
  onFallback?: (error: LinkdropError) => void;
}

export interface SearchClaimsParameters<Search extends ClaimSearch> extends HistoryOptions {
  searches: readonly Search[];
  /** Blocks cost many requests a claim, so they are not read if more claims than this are left to find. */
  mostFromBlocks?: number;
}

/** Gives claims a few at a time, each time with the place from which a later search can go on. */
export async function* searchClaims<Search extends ClaimSearch>(
  client: Client,
  { searches, historyUrl, onFallback, mostFromBlocks = Infinity }: SearchClaimsParameters<Search>,
): AsyncGenerator<SearchStep & { search: Search }> {
  if (historyUrl !== undefined && !isWebAddress(historyUrl)) {
    throw new LinkdropError("InvalidArgument", "historyUrl must be an http or https address.");
  }
  const node = new OldBlocks(client);
  const reached = new Map(searches.map((search) => [search, search.after]));
  const left = (search: Search) => Math.max(0, search.claimCount - (reached.get(search)?.claims ?? 0));
  async function* stepsFrom(source: (node: OldBlocks, search: ClaimSearch) => AsyncGenerator<SearchStep>) {
    for (const [search, after] of reached) {
      if (left(search) === 0) continue;
      for await (const step of source(node, { ...search, after })) {
        reached.set(search, step.reached);
        yield { ...step, search };
      }
    }
  }

  if (historyUrl !== undefined) {
    const service = new HistoryService(client, historyUrl);
    try {
      yield* stepsFrom(service.search.bind(service));
    } catch (error) {
      if (!isLinkdropError(error, "HistoryUnavailable")) throw error;
      onFallback?.(error);
    }
  }
  if (searches.reduce((sum, search) => sum + left(search), 0) <= mostFromBlocks) yield* stepsFrom(searchBlocks);
}

export interface FindClaimsParameters extends HistoryOptions {
  dropId: string;
  /** Only these links' claims. */
  publicKeys?: readonly string[];
  /** Only claims after this block, such as the last one that an earlier search found. */
  afterHeight?: number;
}

/** An open drop's claims, oldest first, as far back as the service or the node remembers. */
export async function findClaims(client: Client, parameters: FindClaimsParameters): Promise<PastClaim[]> {
  const { dropId, afterHeight = 0, historyUrl, onFallback } = parameters;
  const wanted = parameters.publicKeys && new Set(parameters.publicKeys.map(normalizePublicKey));
  const { claim_count: claimCount } = await viewContract(client, "get_drop_information", { drop_id: dropId });
  const whole = { dropId, after: { height: 0, claims: 0 }, claimCount };
  const after = afterHeight > 0 ? await new OldBlocks(client).markAt(whole, afterHeight) : null;
  const searches = [{ ...whole, after: after ?? whole.after }];
  const claims: PastClaim[] = [];
  for await (const step of searchClaims(client, { searches, historyUrl, onFallback })) claims.push(...step.claims);
  return claims
    .filter(({ publicKey, height }) => height > afterHeight && (wanted?.has(publicKey) ?? true))
    .sort((a, b) => a.height - b.height);
}
