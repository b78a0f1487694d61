import bs58 from "bs58";
import { ZERO_HASH } from "../protocol/hash";
import type { Json } from "../protocol/json";
import { formatKey } from "../protocol/keys";
import { shardOf } from "../protocol/shards";
import { type Account, keyId } from "../runtime/state";
import type { World } from "../runtime/types";
import { viewCall } from "../runtime/view-call";
import type { Code } from "../vm/types";
import type { Method } from "./dispatch";
import { handlerError } from "./errors";
import { findBlock } from "./find-block";
import { asAccountId, asBase64, asCount, asHash, asObject, asPublicKey, asText, expected } from "./params";
import { accessKeyView } from "./views";

const MAX_LISTED_KEYS = 100;

type Request = Record<string, unknown>;
type Query = (world: World, request: Request) => Record<string, Json>;

const blockFacts = ({ block }: World): Record<string, Json> => ({ block_height: block.height, block_hash: block.hash });
const codeView = ({ bytes, hash }: Code): Record<string, Json> => ({ code_base64: bytes.toString("base64"), hash });

function findAccount(world: World, request: Request): [id: string, account: Account] {
  const id = asAccountId(request.account_id, "account_id");
  const account = world.state.accounts.get(id, "", world.block.height);
  if (account) return [id, account];
  throw handlerError(
    "UNKNOWN_ACCOUNT",
    { requested_account_id: id, ...blockFacts(world) },
    `account ${id} does not exist while viewing`,
  );
}

function globalCode(world: World, by: "hash" | "account", id: string): Record<string, Json> {
  const code = world.state.codeOf({ by, id }, world.block.height);
  if (code) return codeView(code);
  const identifier = { [by === "hash" ? "hash" : "account_id"]: id };
  const data = `Global contract code with identifier ${id} has never been observed on the node`;
  throw handlerError("NO_GLOBAL_CONTRACT_CODE", { identifier, ...blockFacts(world) }, data);
}

// As on a real node, a missing key and a failed call are results with an `error` field, not errors.
const QUERIES: Record<string, Query> = {
  view_account(world, request) {
    const [, { amount, locked, storageUsage, contract }] = findAccount(world, request);
    return {
      amount: `${amount}`,
      locked: `${locked}`,
      code_hash: contract?.by === "local" ? contract.id : ZERO_HASH,
      storage_usage: storageUsage,
      storage_paid_at: 0,
      global_contract_hash: contract?.by === "hash" ? contract.id : undefined,
      global_contract_account_id: contract?.by === "account" ? contract.id : undefined,
    };
  },

  view_access_key({ state, block }, request) {
    const publicKey = asPublicKey(request.public_key, "public_key");
    const key = state.keys.get(asAccountId(request.account_id, "account_id"), keyId(publicKey), block.height);
    return key
      ? accessKeyView(key)
      : { error: `access key ${formatKey(publicKey)} does not exist while viewing`, logs: [] };
  },

  view_access_key_list(world, { account_id, after_key = null, limit = null }) {
    const id = asAccountId(account_id, "account_id");
    const after = after_key === null ? "" : keyId(asPublicKey(after_key, "after_key"));
    const found = world.state.keys.entries(id, world.block.height).filter(([stored]) => stored > after);
    if (limit === null && after_key === null && found.length > MAX_LISTED_KEYS) {
      const data = `Account ${id} has more than ${MAX_LISTED_KEYS} access keys; page with limit and after_key`;
      throw handlerError(
        "TOO_MANY_ACCESS_KEYS",
        { requested_account_id: id, limit: MAX_LISTED_KEYS, ...blockFacts(world) },
        data,
      );
    }
    const keys = found
      .slice(
        0,
        Math.min(asCount(limit ?? MAX_LISTED_KEYS, "limit") || expected("limit", "above zero"), MAX_LISTED_KEYS),
      )
      .map(([stored, key]) => ({ public_key: formatKey(Buffer.from(stored, "hex")), access_key: accessKeyView(key) }));
    return { keys, last_key: keys.length < found.length ? keys.at(-1)?.public_key : undefined };
  },

  view_state(world, request) {
    const [id] = findAccount(world, request);
    const prefix = asBase64(request.prefix_base64, "prefix_base64").toString("hex");
    const values = world.state.data
      .entries(id, world.block.height)
      .filter(([key]) => key.startsWith(prefix))
      .map(([key, value]) => ({ key: Buffer.from(key, "hex").toString("base64"), value: value.toString("base64") }));
    return { values };
  },

  view_code(world, request) {
    const [id, { contract }] = findAccount(world, request);
    const code = world.state.codeOf(contract, world.block.height);
    if (code) return codeView(code);
    const data = `Contract code for contract ID #${id} has never been observed on the node`;
    throw handlerError("NO_CONTRACT_CODE", { contract_account_id: id, ...blockFacts(world) }, data);
  },

  view_global_contract_code: (world, request) => globalCode(world, "hash", asHash(request.code_hash, "code_hash")),
  view_global_contract_code_by_account_id: (world, request) =>
    globalCode(world, "account", asAccountId(request.account_id, "account_id")),

  call_function(world, request) {
    const [method, input] = [asText(request.method_name, "method_name"), asBase64(request.args_base64, "args_base64")];
    const { error, returned, logs } = viewCall(world, ...findAccount(world, request), method, input);
    if (error) return { error: `wasm execution failed with error: ${error.debug}`, logs: [] };
    return { result: Buffer.isBuffer(returned) ? returned.toJSON().data : [], logs };
  },
};

/** The older form of a query: a path such as `account/alice.near`, and data in base58. */
function fromPath([path, data]: unknown[]): Request {
  const [kind, account_id, detail] = asText(path, "path").split("/");
  const bytes = Buffer.from(bs58.decodeUnsafe(asText(data, "data")) ?? expected("data", "base58")).toString("base64");
  const forms: Record<string, Request> = {
    account: { request_type: "view_account" },
    access_key: { request_type: detail ? "view_access_key" : "view_access_key_list", public_key: detail },
    code: { request_type: "view_code" },
    contract: { request_type: "view_state", prefix_base64: bytes },
    call: { request_type: "call_function", method_name: detail, args_base64: bytes },
  };
  return { ...forms[kind ?? ""], account_id, finality: "optimistic" };
}

export const query: Method = (node, params) => {
  const request = Array.isArray(params) ? fromPath(params) : asObject(params, "params");
  const type = asText(request.request_type, "request_type");
  const answer = Object.hasOwn(QUERIES, type) ? QUERIES[type] : undefined;
  if (!answer) expected("request_type", `one of ${Object.keys(QUERIES).join(", ")}, not ${type}`);
  const world = node.chain.worldAt(findBlock(node, request, true));
  if (!node.member.tracksShard) {
    const shardId = shardOf(node.shards, String(request.account_id));
    const data = `The node does not track the shard ID ${shardId}`;
    throw handlerError("UNAVAILABLE_SHARD", { requested_shard_id: shardId }, data);
  }
  return { ...answer(world, request), ...blockFacts(world) };
};
