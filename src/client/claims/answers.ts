// Any contract may be at the other end of a link, so nothing in its views' answers is taken on trust.
import type { Client } from "../client";
import { dig, isObject } from "../json";
import { isAccountId } from "../near/account-id";
import { nullIfRefused, view } from "../near/query";
import { plainText } from "../text";
import type { NftId } from "../tokens";

/** A contract that lists more than this is not shown in full, and cannot make a page ask for endless metadata. */
const MOST_LISTED = 50;

export interface LinkFt {
  contractId: string;
  amount: bigint;
}

export interface LinkCall {
  /** Null if the call goes to the claimer's own account. */
  receiverId: string | null;
  method: string;
  /** The funder's JSON text, before the claimer's facts are added. */
  args: string;
  deposit: bigint;
}

export interface MoveTerms {
  /** How many more times the link's own key may move it. */
  movesLeft: number;
  /** What such a move attaches. */
  requiredGas: bigint;
  /** Only a link that is an NFT can have an owner, and then its own key cannot move it. */
  ownerId: string | null;
  /** The key to derive its passwords' hashes from. */
  passwordKey: string;
}

export const amountOf = (...candidates: unknown[]) =>
  candidates.flatMap((value) => (typeof value === "string" && /^\d{1,39}$/.test(value) ? [BigInt(value)] : []))[0];
export const countOf = (...candidates: unknown[]) =>
  candidates.find((value): value is number => Number.isSafeInteger(value));
export const accountOf = (...candidates: unknown[]) => candidates.find(isAccountId) ?? null;
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value.slice(0, MOST_LISTED) : []);

export function readFts(info: unknown, drop: unknown): LinkFt[] {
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

export async function readNfts(client: Client, info: unknown, drop: unknown): Promise<NftId[]> {
  const entries = dig(info, "nft_list") ?? dig(info, "nft_data") ?? (await nextKeypomNft(client, drop));
  return listOf(entries).flatMap((entry) => {
    const contractId = accountOf(dig(entry, "contract_id"));
    const tokenId = dig(entry, "token_id");
    return contractId && typeof tokenId === "string" ? [{ contractId, tokenId }] : [];
  });
}

/** In Keypom v2's shape. Null is an empty use, which sends no NEAR and creates no account. */
export function callsOfUse(drop: unknown, use: number): unknown {
  const byUse = dig(drop, "fc", "methods");
  return Array.isArray(byUse) ? byUse[byUse.length === 1 ? 0 : use - 1] : undefined;
}

/** A setting of a use, from Keypom v3's shape or from v2's. */
export function settingOfUse(drop: unknown, use: number, name: string): unknown {
  const groups = dig(drop, "asset_data");
  let lastUse = 0;
  const group: unknown =
    Array.isArray(groups) && groups.find((entry) => (lastUse += Number(dig(entry, "uses"))) >= use);
  return dig(group, "config", name) ?? dig(drop, "config", name) ?? dig(drop, "config", "usage", name);
}

export function readCalls(info: unknown, drop: unknown, use: number): LinkCall[] {
  const listed = dig(info, "fc_list");
  const calls = listed
    ? listOf(listed).flatMap((asset) => listOf(dig(asset, "methods")))
    : listOf(callsOfUse(drop, use));
  return calls.filter(isObject).map((call) => ({
    receiverId: call.receiver_to_claimer === true ? null : accountOf(call.receiver_id),
    method: plainText(call.method_name, 256) ?? "",
    args: typeof call.args === "string" ? call.args : "",
    deposit: amountOf(call.attached_deposit) ?? 0n,
  }));
}

export function readMove(status: unknown, publicKey: string): { move?: MoveTerms } {
  const move = dig(status, "move");
  if (!isObject(move)) return {};
  return {
    move: {
      movesLeft: countOf(move.moves_left) ?? 0,
      requiredGas: amountOf(move.required_gas) ?? 0n,
      ownerId: accountOf(move.owner_id),
      passwordKey: typeof move.password_key === "string" ? move.password_key : publicKey,
    },
  };
}

/** Who a link is from and how long it lasts, from our contract's status or else from a drop in Keypom's shapes. */
export function readGift(status: unknown, drop: unknown, use: number) {
  const texts = [dig(status, "drop_metadata"), dig(drop, "metadata"), dig(drop, "drop_config", "metadata")];
  const end = new Date(Number(dig(status, "end_ns") ?? dig(settingOfUse(drop, use, "time"), "end") ?? NaN) / 1e6);
  return {
    funderId: accountOf(dig(status, "funder_id"), dig(drop, "funder_id"), dig(drop, "owner_id")),
    dropMetadata: texts.find((text) => typeof text === "string") ?? null,
    expiresAt: Number.isNaN(end.getTime()) ? null : end,
  };
}
