// What a link holds and how it is claimed, from our contract or from any other that speaks NEP-452, a draft or Keypom.
import type { ClaimMethod, ClaimStatus } from "../../contract/wire/index";
import { TGAS } from "../amounts";
import type { Client } from "../client";
import { contractError } from "../contract-errors";
import type { LinkdropError } from "../errors";
import { dig, isObject } from "../json";
import { isAccountId } from "../near/account-id";
import { accountNotFound } from "../near/failures";
import { getAccessKey, getAccount, nullIfRefused, view } from "../near/query";
import { plainText } from "../text";

/** What wallets attach when a contract does not say. */
const DEFAULT_GAS = 100n * TGAS;
/** A contract that lists more than this is not shown in full, and cannot make a page ask for endless metadata. */
const MOST_LISTED = 50;
const CLAIM_METHODS: ClaimMethod[] = ["claim", "create_account_and_claim"];

export interface LinkCall {
  /** Null if the call goes to the claimer's own account. */
  receiverId: string | null;
  method: string;
  /** The funder's JSON text, before the claimer's facts are added. */
  args: string;
  deposit: bigint;
}

export interface LinkTerms {
  contractId: string;
  publicKey: string;
  dropId: string | null;
  /** What the next use gives. */
  near: bigint;
  fts: { contractId: string; amount: bigint }[];
  nfts: { contractId: string; tokenId: string }[];
  calls: LinkCall[];
  requiredGas: bigint;
  /** The number of the next use, from 1. */
  use: number;
  usesLeft: number;
  canClaimToExisting: boolean;
  canClaimToNew: boolean;
  /** New accounts go directly under this one. Null if the contract does not say. */
  rootAccountId: string | null;
  /** The one account that may claim it. */
  recipientId: string | null;
  needsPassword: boolean;
  /** Why it cannot be claimed now. Other contracts tell neither this nor whether they need a password. */
  refusal: LinkdropError | null;
  /** Whether the contract is this project's. */
  isOurs: boolean;
  /** The NEAR that the link may still spend on gas. Null if unlimited. */
  allowance: bigint | null;
  /** `get_key_information` as it came, or null. */
  keyInfo: unknown;
}

export const unknownLink = (publicKey: string) => contractError("UnknownKey", { public_key: publicKey });

const amountOf = (...candidates: unknown[]) =>
  candidates.flatMap((value) => (typeof value === "string" && /^\d{1,39}$/.test(value) ? [BigInt(value)] : []))[0];
const countOf = (...candidates: unknown[]) => candidates.find((value): value is number => Number.isSafeInteger(value));
const accountOf = (...candidates: unknown[]) => candidates.find(isAccountId) ?? null;
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value.slice(0, MOST_LISTED) : []);

function readFts(info: unknown, drop: unknown): LinkTerms["fts"] {
  return listOf(dig(info, "ft_list") ?? dig(info, "ft_data") ?? [dig(drop, "ft")]).flatMap((entry) => {
    const contractId = accountOf(dig(entry, "contract_id"));
    const amount = amountOf(dig(entry, "amount"), dig(entry, "balance_per_use"));
    return contractId && amount !== undefined ? [{ contractId, amount }] : [];
  });
}

/** Keypom v2 gives away the newest of its drop's tokens. */
async function nextKeypomNft(client: Client, drop: unknown): Promise<unknown[]> {
  const registered = countOf(dig(drop, "registered_uses"));
  if (!dig(drop, "nft") || !registered) return [];
  const args = { drop_id: dig(drop, "drop_id"), from_index: `${registered - 1}`, limit: 1 };
  const ids = await view(client, { method: "get_nft_token_ids_for_drop", args }).catch(nullIfRefused);
  return listOf(ids).map((id) => ({ token_id: id, contract_id: dig(drop, "nft", "contract_id") }));
}

async function readNfts(client: Client, info: unknown, drop: unknown): Promise<LinkTerms["nfts"]> {
  const entries = dig(info, "nft_list") ?? dig(info, "nft_data") ?? (await nextKeypomNft(client, drop));
  return listOf(entries).flatMap((entry) => {
    const contractId = accountOf(dig(entry, "contract_id"));
    const tokenId = dig(entry, "token_id");
    return contractId && typeof tokenId === "string" ? [{ contractId, tokenId }] : [];
  });
}

function readCalls(info: unknown, drop: unknown, use: number): LinkCall[] {
  const listed = dig(info, "fc_list");
  const byUse = dig(drop, "fc", "methods");
  const ofThisUse: unknown = Array.isArray(byUse) ? byUse[byUse.length === 1 ? 0 : use - 1] : null;
  const calls = listed ? listOf(listed).flatMap((asset) => listOf(dig(asset, "methods"))) : listOf(ofThisUse);
  return calls.filter(isObject).map((call) => ({
    receiverId: call.receiver_to_claimer === true ? null : accountOf(call.receiver_id),
    method: plainText(call.method_name, 256) ?? "",
    args: typeof call.args === "string" ? call.args : "",
    deposit: amountOf(call.attached_deposit) ?? 0n,
  }));
}

export function refusalOf(status: unknown): LinkdropError | null {
  const code = dig(status, "refusal", "code");
  const facts = dig(status, "refusal", "facts");
  return typeof code === "string" ? contractError(code, isObject(facts) ? facts : {}) : null;
}

/** Any contract may be at the other end of a link, so nothing in its answers is taken on trust. */
export async function readTerms(client: Client, publicKey: string): Promise<LinkTerms> {
  const { contractId } = client;
  const ask = (method: string) => view(client, { method, args: { key: publicKey } }).catch(nullIfRefused);
  const [accessKey, info, answer] = await Promise.all([
    getAccessKey(client, { accountId: contractId, publicKey }),
    ask("get_key_information"),
    ask("get_claim_status"),
  ]);
  if (!accessKey) {
    throw (await getAccount(client, { accountId: contractId })) ? unknownLink(publicKey) : accountNotFound(contractId);
  }
  const status = typeof dig(answer, "claimable") === "boolean" ? (answer as Partial<ClaimStatus>) : null;
  const drop = status ? null : await ask("get_drop_information");
  const near =
    amountOf(dig(info, "yoctonear"), dig(info, "yoctoNEAR"), dig(info, "balance")) ??
    amountOf(await ask("get_key_balance"));
  if (near === undefined) throw unknownLink(publicKey);

  const use = countOf(status?.use, dig(info, "cur_key_use")) ?? 1;
  const keyMethods = accessKey.limits?.methodNames ?? [];
  const methods = CLAIM_METHODS.filter((method) => keyMethods.length === 0 || keyMethods.includes(method)).filter(
    (method) => !status || listOf(status.methods).includes(method),
  );
  const dropId = dig(info, "drop_id");
  return {
    contractId,
    publicKey,
    dropId: typeof dropId === "string" ? dropId : null,
    near,
    fts: readFts(info, drop),
    nfts: await readNfts(client, info, drop),
    calls: readCalls(info, drop, use),
    requiredGas: amountOf(dig(info, "required_gas"), dig(drop, "required_gas")) || DEFAULT_GAS,
    use,
    usesLeft: countOf(dig(info, "uses_remaining"), dig(info, "remaining_uses")) ?? 1,
    canClaimToExisting: methods.includes("claim"),
    canClaimToNew: methods.includes("create_account_and_claim"),
    rootAccountId: accountOf(status?.root_account_id, dig(drop, "config", "root_account_id")),
    recipientId: accountOf(status?.recipient_id),
    needsPassword: status?.needs_password === true,
    refusal: refusalOf(status),
    isOurs: status !== null,
    allowance: accessKey.limits?.allowance ?? null,
    keyInfo: info,
  };
}
