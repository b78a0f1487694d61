import type { Client } from "../client";
import { LinkdropError, nullOn } from "../errors";
import { decodeJson, dig, encodeJson } from "../json";
import { normalizePublicKey } from "../keys";
import { checkAccountId } from "./account-id";
import { toBase64 } from "./base64";
import { accountNotFound, viewError } from "./failures";
import { noteHeight, queryLatest } from "./freshness";
import { exchange, rpc, rpcRefusal } from "./rpc";

const YOCTO_PER_STORED_BYTE = 10n ** 19n;
/** An account this small needs no balance for its storage. */
const FREE_STORAGE_BYTES = 770;
const NO_CODE_HASH = "11111111111111111111111111111111";

type Request = { request_type: string; account_id: string } & Record<string, unknown>;

async function query<Result>(client: Client, request: Request): Promise<Result> {
  const accountId = checkAccountId(request.account_id);
  const { result, error } = await (request.block_id === undefined
    ? queryLatest(client, request)
    : exchange(client, "query", request));
  // Nodes report a failed view either as an error or inside a result.
  const inResult = dig(result, "error");
  if (!error && inResult === undefined) return result as Result;
  if (error?.cause === "UNKNOWN_ACCOUNT") throw accountNotFound(accountId);
  if (error && !/^(CONTRACT_EXECUTION_ERROR|NO_CONTRACT_CODE)$/.test(error.cause)) {
    throw rpcRefusal("a query", error);
  }
  throw viewError(error ? `${error.cause} ${dig(error.data, "vm_error") ?? error.data}` : `${inResult}`, accountId);
}

export interface ViewParameters {
  /** The client's contract unless given. */
  contractId?: string;
  method: string;
  args?: object;
  /** The block to ask as of. The latest by default. */
  height?: number;
}

/** Calls a view of any contract. `Result` is taken on trust. */
export async function view<Result = unknown>(client: Client, parameters: ViewParameters): Promise<Result> {
  const { contractId = client.contractId, method, args = {} } = parameters;
  const { result } = await query<{ result: number[] }>(client, {
    request_type: "call_function",
    account_id: contractId,
    block_id: parameters.height,
    method_name: method,
    args_base64: toBase64(encodeJson(args)),
  });
  const value = result.length === 0 ? null : decodeJson(Uint8Array.from(result));
  if (value !== undefined) return value as Result;
  throw new LinkdropError("UnexpectedReply", `${method} on ${contractId} did not return JSON.`, { contractId, method });
}

/** For `promise.catch` after a view: null when the contract is absent, lacks the view or refuses. */
export function nullIfRefused(error: unknown): null {
  if (error instanceof LinkdropError && !/^(NetworkUnavailable|RpcRefused)$/.test(error.code)) return null;
  throw error;
}

export interface Account {
  balance: bigint;
  /** The balance less what the account's storage locks. */
  available: bigint;
  storageBytes: number;
  /** Base58 SHA-256 of the contract that is deployed on it, or null without one. */
  codeHash: string | null;
  /** The published code that it runs instead, named by hash or by publisher. Then `codeHash` is null. */
  globalContract: { codeHash: string } | { accountId: string } | null;
}

interface AccountReply {
  amount: string;
  locked: string;
  storage_usage: number;
  code_hash: string;
  global_contract_hash?: string | null;
  global_contract_account_id?: string | null;
}

function globalContractOf(reply: AccountReply): Account["globalContract"] {
  if (reply.global_contract_hash) return { codeHash: reply.global_contract_hash };
  return reply.global_contract_account_id ? { accountId: reply.global_contract_account_id } : null;
}

/** Null if there is no such account. */
export async function getAccount(client: Client, { accountId }: { accountId: string }): Promise<Account | null> {
  const request = { request_type: "view_account", account_id: accountId };
  const reply = await query<AccountReply>(client, request).catch(nullOn("AccountNotFound"));
  if (!reply) return null;
  const balance = BigInt(reply.amount);
  const stake = reply.storage_usage > FREE_STORAGE_BYTES ? BigInt(reply.storage_usage) * YOCTO_PER_STORED_BYTE : 0n;
  const unstaked = balance + BigInt(reply.locked) - stake;
  return {
    balance,
    available: unstaked < balance ? unstaked : balance,
    storageBytes: reply.storage_usage,
    codeHash: reply.code_hash === NO_CODE_HASH ? null : reply.code_hash,
    globalContract: globalContractOf(reply),
  };
}

export interface AccessKey {
  nonce: bigint;
  /** Null for a full-access key. A null allowance is unlimited. */
  limits: { allowance: bigint | null; receiverId: string; methodNames: string[] } | null;
  /** Such a key pays for gas from a balance of its own, in a kind of transaction that this client cannot sign. */
  isGasKey: boolean;
}

export interface AccessKeyParameters {
  accountId: string;
  publicKey: string;
}

/** Only a permission that is known to be full counts as full, so a kind that a later protocol adds reads as limited. */
function limitsOf(permission: unknown): AccessKey["limits"] {
  if (permission === "FullAccess" || dig(permission, "GasKeyFullAccess")) return null;
  type Limits = { allowance?: string | null; receiver_id?: string; method_names?: string[] };
  const limits = (dig(permission, "FunctionCall") ?? dig(permission, "GasKeyFunctionCall") ?? {}) as Limits;
  return {
    allowance: limits.allowance ? BigInt(limits.allowance) : null,
    receiverId: limits.receiver_id ?? "",
    methodNames: limits.method_names ?? [],
  };
}

/** With the height that the answer is from, which a missing key has too. */
export async function readAccessKey(client: Client, { accountId, publicKey }: AccessKeyParameters) {
  const { result, error } = await queryLatest(client, {
    request_type: "view_access_key",
    account_id: checkAccountId(accountId),
    public_key: normalizePublicKey(publicKey),
  });
  if (error && !/^UNKNOWN_(ACCOUNT|ACCESS_KEY)$/.test(error.cause)) throw rpcRefusal("a query", error);
  const height = Number(dig(result ?? error?.info, "block_height") ?? client.shared.freshness.seenHeight);
  // Nodes report a missing key either as an error or inside a result.
  if (error || dig(result, "error") !== undefined) return { key: null, height };
  const { nonce, permission } = result as { nonce: number; permission: unknown };
  const isGasKey = Boolean(dig(permission, "GasKeyFullAccess") ?? dig(permission, "GasKeyFunctionCall"));
  const key: AccessKey = { nonce: BigInt(nonce), limits: limitsOf(permission), isGasKey };
  return { key, height };
}

/** Null if the account or the key does not exist. */
export const getAccessKey = async (client: Client, parameters: AccessKeyParameters): Promise<AccessKey | null> =>
  (await readAccessKey(client, parameters)).key;

export async function listAccessKeys(client: Client, { accountId }: { accountId: string }) {
  type Reply = { keys: { public_key: string; access_key: { permission: unknown } }[] };
  const { keys } = await query<Reply>(client, { request_type: "view_access_key_list", account_id: accountId });
  return keys.map(({ public_key, access_key }) => ({ publicKey: public_key, limits: limitsOf(access_key.permission) }));
}

export interface Block {
  hash: string;
  height: number;
  time: Date;
}

/** The latest final block. Its time is the clock that a drop's rules go by. */
export async function getBlock(client: Client): Promise<Block> {
  type Reply = { header: { hash: string; height: number; timestamp: number } };
  const { header } = await rpc<Reply>(client, "block", { finality: "final" });
  noteHeight(client, header.height);
  return { hash: header.hash, height: header.height, time: new Date(header.timestamp / 1e6) };
}
