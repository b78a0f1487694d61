// Imitates two routes of FastNear's history service, going by the source of fastnear/explorer-api.
import type { Node } from "../node/node";
import type { Hash } from "../protocol/hash";
import { type Json, parseRecord } from "../protocol/json";
import { RpcError } from "../rpc/errors";
import { asAccountId, asCount, asHash, asList, expected } from "../rpc/params";
import { Progress } from "../rpc/progress";
import type { HttpRequest, Reply } from "../rpc/server";
import { outcomeView, receiptView, transactionView } from "../rpc/views";
import type { Outcome } from "../runtime/types";
import { ROLES, rolesOf } from "./roles";

const MAX_ROWS = 200;
const MAX_HASHES = 20;

type Request = Record<string, unknown>;

/** The service prunes nothing. It lists a transaction that is still running, with the receipts that have run. */
function progressOf(node: Node, hash: Hash): Progress | null {
  const submission = node.chain.submissions.get(hash);
  if (!submission?.outcome || !node.hasSeen(submission.outcome.block)) return null;
  return new Progress(submission, submission.outcome, node.head.height);
}

const asFlag = (value: unknown, name: string): boolean =>
  typeof value === "boolean" ? value : expected(name, "true or false");
const asToken = (value: unknown): bigint =>
  typeof value === "string" && /^\d{1,38}$/.test(value)
    ? BigInt(value)
    : expected("resume_token", "digits in a string");

/** A resume token is the place of a page's last row. */
const placeOf = (row: { tx_block_height: number; tx_index: number }): bigint =>
  (BigInt(row.tx_block_height) << 32n) | BigInt(row.tx_index);

function rowsOf(node: Node, account_id: string, fromHeight: number, toHeight: number) {
  const blocks = [...node.chain.included].filter(([{ height }]) => fromHeight <= height && height <= toHeight);
  return blocks.flatMap(([block, transactions]) =>
    transactions.flatMap(({ hash }, tx_index) => {
      const progress = progressOf(node, hash);
      if (!progress) return [];
      const roles = rolesOf(account_id, progress);
      if (!Object.values(roles).includes(true)) return [];
      const { status, awaited } = progress;
      return {
        account_id,
        transaction_hash: hash,
        tx_block_height: block.height,
        tx_block_timestamp: `${block.timestampNs}`,
        tx_index,
        ...roles,
        is_success: awaited.length === 0 && status !== "Started" && "SuccessValue" in status,
      };
    }),
  );
}

function account(node: Node, request: Request): Json {
  const filters = [...ROLES, "is_success" as const].filter((name) => (request[name] ?? null) !== null);
  for (const name of filters) asFlag(request[name], name);
  const isNewestFirst = asFlag(request.desc ?? true, "desc");
  // A larger limit is no error, so a caller cannot take a short page for the last.
  const limit = Math.min(asCount(request.limit ?? MAX_ROWS, "limit") || expected("limit", "above zero"), MAX_ROWS);
  const after = (request.resume_token ?? null) === null ? null : asToken(request.resume_token);
  const rows = rowsOf(
    node,
    asAccountId(request.account_id, "account_id"),
    asCount(request.from_tx_block_height ?? 0, "from_tx_block_height"),
    asCount(request.to_tx_block_height ?? Number.MAX_SAFE_INTEGER, "to_tx_block_height"),
  ).filter((row) => filters.every((name) => row[name] === request[name]));

  const account_txs = (isNewestFirst ? rows.toReversed() : rows)
    .filter((row) => after === null || (isNewestFirst ? placeOf(row) < after : placeOf(row) > after))
    .slice(0, limit);
  // A full page has a token even if nothing follows it.
  const last = account_txs[limit - 1];
  return { account_txs, resume_token: last && `${placeOf(last)}`, txs_count: after === null ? rows.length : undefined };
}

function datedOutcomeView(outcome: Outcome): Json {
  const view = outcomeView(outcome);
  const { height: block_height, timestampNs: block_timestamp } = outcome.block;
  const metadata = { ...view.outcome.metadata, gas_profile: null };
  return { ...view, proof: undefined, block_height, block_timestamp, outcome: { ...view.outcome, metadata } };
}

function wholeView({ submission: { tx, trace }, outcome, outcomes }: Progress): Json {
  const receipts = outcomes
    .toSorted((a, b) => a.block.height - b.block.height)
    .flatMap((ran) => {
      const receipt = trace.receipts.get(ran.id);
      return receipt ? { execution_outcome: datedOutcomeView(ran), receipt: receiptView(receipt) } : [];
    });
  return {
    transaction: transactionView(tx),
    execution_outcome: datedOutcomeView(outcome),
    receipts,
    data_receipts: [],
  };
}

/** The order is not the request's, and a hash that is not known is left out. */
function transactions(node: Node, request: Request): Json {
  const hashes = asList(request.tx_hashes, "tx_hashes").map((hash) => asHash(hash, "tx_hashes[]"));
  if (hashes.length > MAX_HASHES) expected("tx_hashes", `at most ${MAX_HASHES} hashes`);
  return {
    transactions: [...new Set(hashes)]
      .sort()
      .flatMap((hash) => progressOf(node, hash) ?? [])
      .map(wholeView),
  };
}

const ROUTES = new Map([
  ["/v0/account", account],
  ["/v0/transactions", transactions],
]);

export function answerHistory(node: Node, { isPost, path, contentType, text }: HttpRequest): Reply {
  const refusal = (message: Json): Reply => ({ httpStatus: 400, body: { error: "Bad request", message } });
  const route = ROUTES.get(path.replace(/\?.*/, ""));
  if (!route || !isPost) return { httpStatus: 404, body: `Send POST ${[...ROUTES.keys()].join(" or ")}` };
  const request = parseRecord(text);
  if (!request || !contentType.includes("json")) return refusal("Send a JSON object, as application/json");
  try {
    return { httpStatus: 200, body: route(node, request) };
  } catch (error) {
    if (error instanceof RpcError) return refusal(error.body.data);
    throw error;
  }
}
