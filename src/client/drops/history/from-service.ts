// FastNear's history service, which lists an account's transactions. It is told only the contract's name, heights and
// hashes. Its answers are checked for their shape, and against the contract's count wherever the node still has that.
import { chunks } from "../../batches";
import type { Client } from "../../client";
import { LinkdropError } from "../../errors";
import { dig, tryParseJson } from "../../json";
import { sleep } from "../../near/pace";
import type { OldBlocks } from "./old-blocks";
import {
  claimIn,
  type ClaimSearch,
  listAt,
  MOST_BLOCKS_TO_SETTLE,
  type PastClaim,
  type SearchStep,
  type SettledClaim,
} from "./past-claim";

const ROWS_PER_PAGE = 200;
const HASHES_PER_REQUEST = 20;
const LONGEST_REPLY = 20_000_000;
/** Short, since the blocks are there to fall back on. */
const LONGEST_WAIT_MS = 10_000;
/** A service that has answered before is worth waiting out a minute's rate limit for. */
const TRIES = { atFirst: 3, later: 15 };

type Row = Pick<PastClaim, "time" | "height" | "hash">;

const NO_REPLY = "it did not reply in time";

const isHeight = (value: unknown): value is number => Number.isSafeInteger(value);

export class HistoryService {
  #hasAnswered = false;
  /** By transaction, since a campaign's drops all go through the same list. */
  readonly #claims = new Map<string, SettledClaim[]>();

  constructor(
    private readonly client: Client,
    private readonly url: string,
  ) {}

  /** One step for each page. It fails with `HistoryUnavailable`, and may end early if the service is behind. */
  async *search(node: OldBlocks, search: ClaimSearch): AsyncGenerator<SearchStep> {
    const end = await node.end(search);
    let { after: reached } = search;
    const unsettled = new Map<string, { claim: PastClaim; settledAt: number }>();
    for await (const { rows, isLast } of this.#pages(Math.max(0, reached.height - MOST_BLOCKS_TO_SETTLE), end.height)) {
      const hasAll = () => reached.claims + unsettled.size >= end.claims;
      for (const batch of chunks(rows, HASHES_PER_REQUEST)) {
        if (hasAll()) break;
        for (const { dropId, claim, block } of await this.#claimsOf(batch)) {
          if (dropId !== search.dropId || !isHeight(block.height)) continue;
          if (block.height <= reached.height || block.height > end.height) continue;
          unsettled.set(`${claim.keyId} ${claim.use}`, { claim, settledAt: block.height });
        }
      }
      // The next page may go on in this one's last block, so only the blocks before that are complete.
      const heights = [...unsettled.values()].map(({ settledAt }) => settledAt);
      const height = isLast || hasAll() ? Math.max(0, ...heights) : (rows.at(-1)?.height ?? 0) - 1;
      if (height <= reached.height) continue;
      const settled = [...unsettled].filter(([, { settledAt }]) => settledAt <= height);
      reached = { height, claims: reached.claims + settled.length };
      const counted = (await node.markAt(search, height))?.claims ?? Math.min(reached.claims, end.claims);
      if (counted !== reached.claims) throw this.#failure("its claims do not add up to the contract's count");
      for (const [id] of settled) unsettled.delete(id);
      yield { claims: settled.map(([, { claim }]) => claim), missed: 0, reached };
      if (reached.claims === end.claims) return;
    }
  }

  /** The transactions that the contract's keys signed, oldest first. */
  async *#pages(from: number, to: number): AsyncGenerator<{ rows: Row[]; isLast: boolean }> {
    const filter = { account_id: this.client.contractId, is_signer: true, from_tx_block_height: from };
    let token: unknown;
    for (let lastHeight = from - 1; ;) {
      const page = await this.#post("account", { ...filter, desc: false, limit: ROWS_PER_PAGE, resume_token: token });
      const listed = dig(page, "account_txs");
      if (!Array.isArray(listed) || listed.length > ROWS_PER_PAGE) throw this.#failure("its list is malformed");
      const rows = listed.map((row) => this.#readRow(row)).filter(({ height }) => height <= to);
      token = dig(page, "resume_token");
      const isLast = typeof token !== "string" || rows.length === 0 || rows.length < listed.length;
      const height = rows.at(-1)?.height ?? lastHeight;
      if (!isLast && height <= lastHeight) throw this.#failure("its pages do not advance");
      lastHeight = height;
      yield { rows, isLast };
      if (isLast) return;
    }
  }

  #readRow(row: unknown): Row {
    const hash = dig(row, "transaction_hash");
    const height = dig(row, "tx_block_height");
    const nanoseconds = dig(row, "tx_block_timestamp");
    const time = new Date(typeof nanoseconds === "object" ? NaN : Number(nanoseconds) / 1e6);
    const isHash = typeof hash === "string" && /^\w{32,44}$/.test(hash);
    if (isHash && isHeight(height) && time.getTime() > 0) return { time, height, hash };
    throw this.#failure("its list is malformed");
  }

  async #claimsOf(rows: Row[]): Promise<SettledClaim[]> {
    const unread = rows.filter(({ hash }) => !this.#claims.has(hash));
    const reply =
      unread.length > 0 && (await this.#post("transactions", { tx_hashes: unread.map(({ hash }) => hash) }));
    for (const row of unread) {
      const found = listAt(reply, "transactions").find((entry) => dig(entry, "transaction", "hash") === row.hash);
      if (!found) throw this.#failure("it lacks a transaction that it lists");
      const receipts = listAt(found, "receipts").map((receipt) => dig(receipt, "execution_outcome"));
      this.#claims.set(row.hash, claimIn(this.client, row, receipts));
    }
    return rows.flatMap(({ hash }) => this.#claims.get(hash) ?? []);
  }

  async #post(path: string, body: object): Promise<unknown> {
    const url = new URL(this.url);
    url.pathname = `${url.pathname.replace(/\/(v0\/?)?$/, "")}/v0/${path}`;
    const { retry, onRetry } = this.client;
    for (let attempt = 1; ; attempt++) {
      const signal = AbortSignal.timeout(Math.min(retry.timeoutMs, LONGEST_WAIT_MS));
      const reply = await this.#fetch(url, body, signal).catch(() =>
        signal.aborted ? NO_REPLY : "the connection failed",
      );
      if (typeof reply !== "string") {
        this.#hasAnswered = true;
        return reply.json;
      }
      const isHopeless = this.#hasAnswered ? attempt >= TRIES.later : attempt >= TRIES.atFirst || reply === NO_REPLY;
      if (isHopeless) throw this.#failure(reply);
      const delayMs = Math.min(retry.longestDelayMs, retry.firstDelayMs * 2 ** (attempt - 1));
      onRetry?.({ method: `/v0/${path}`, attempt, reason: reply, delayMs });
      await sleep(delayMs);
    }
  }

  /**
   * The reply, or what went wrong. The client's headers stay out, since they may hold its node's API key, and no
   * redirect is followed, since it would lead to a host that nobody named.
   */
  async #fetch(url: URL, body: object, signal: AbortSignal): Promise<{ json: unknown } | string> {
    const { fetch = globalThis.fetch } = this.client;
    const headers = { "content-type": "application/json" };
    const request = { method: "POST", headers, body: JSON.stringify(body), redirect: "error", signal } as const;
    const response = await fetch(url.href, request);
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
    let text = "";
    for (let part; (part = await reader?.read()) && !part.done;) {
      text += part.value;
      if (text.length <= LONGEST_REPLY) continue;
      await reader?.cancel();
      return "its reply is too long";
    }
    return response.ok ? { json: tryParseJson(text) } : `it answered HTTP ${response.status}`;
  }

  /** Only the host is named, because the rest of an address may hold an API key. */
  #failure(reason: string): LinkdropError {
    const { host } = new URL(this.url);
    return new LinkdropError("HistoryUnavailable", `The history service at ${host} was no help: ${reason}.`, { host });
  }
}
