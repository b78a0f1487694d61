// Changes to a live link or sale.
import { LIMITS } from "../../contracts/linkdrop/wire/index";
import { parseNear, type NearAmount } from "../amounts";
import { chunks } from "../batches";
import type { Client } from "../client";
import { callContract, contractPlan, gasFor, undoneChange, viewContract } from "../contract";
import { contractError } from "../contract-errors";
import { isLinkdropError, LinkdropError } from "../errors";
import { normalizePublicKey } from "../keys";
import type { Outcome } from "../near/outcome";
import { transact, type Journal } from "../near/transact";
import { readInteger } from "../tokens";
import { account, readSaleTerms } from "./describe";
import { Fields, listOf, objectOf } from "./fields";
import { readPasswords } from "./link-data";
import type { PasswordSpec, SaleTermsSpec } from "./spec";

export interface ReissueParameters extends PasswordSpec {
  publicKey: string;
  /** Store its secret before this call. */
  newPublicKey: string;
  journal?: Journal;
}

/**
 * Moves a lost or leaked link to a new key, with its uses as they stand. A password's hashes depend on the key, so a
 * link that has one needs it again, for the same uses. A link that holders can move keeps its hashes instead.
 */
export async function reissueLink(client: Client, parameters: ReissueParameters): Promise<Outcome> {
  const key = normalizePublicKey(parameters.publicKey);
  const newKey = normalizePublicKey(parameters.newPublicKey);
  async function plan() {
    const status = await viewContract(client, "get_claim_status", { key });
    const { use, uses_remaining, top_up_cost } = status;
    // Such a link can give only to those who claimed it, and they hold the old key.
    if (uses_remaining === 0 && status.key_info.undelivered) throw contractError("LinkUsedUp", {});
    if ((status.needs_password || status.has_passwords) && !status.move && parameters.password === undefined) {
      const message = "This link has a password. Give it again, or nobody could claim the new link.";
      throw new LinkdropError("PasswordRequired", message, { public_key: key });
    }
    const passwords = readPasswords(new Fields(parameters, "link"), newKey, use - 1 + uses_remaining);
    const args = { public_key: key, new_public_key: newKey, ...passwords };
    return contractPlan(client, "reissue_key", args, { gas: gasFor("addKeys"), deposit: BigInt(top_up_cost) });
  }
  const refusalOf = (outcome: Outcome) => undoneChange(client, outcome);
  return transact(client, { plan, journal: parameters.journal, step: `reissue ${key} ${newKey}`, refusalOf });
}

export interface TopUpParameters {
  publicKey: string;
  /** By default, what the link needs for its remaining uses. */
  amount?: NearAmount;
  journal?: Journal;
}

/** Gives a link whose gas allowance has run out a new one. Anyone may pay for it. */
export async function topUpLink(client: Client, { publicKey, amount, journal }: TopUpParameters): Promise<Outcome> {
  const key = normalizePublicKey(publicKey);
  async function plan() {
    const deposit =
      amount === undefined
        ? BigInt((await viewContract(client, "get_claim_status", { key })).top_up_cost)
        : parseNear(amount);
    return contractPlan(client, "top_up_key", { public_key: key }, { deposit });
  }
  return transact(client, {
    plan,
    journal,
    step: `top up ${key}`,
    refusalOf: (outcome) => undoneChange(client, outcome),
  });
}

export interface UpdateSaleParameters extends SaleTermsSpec {
  dropId: string;
  addToAllowlist?: string[];
  removeFromAllowlist?: string[];
  addToBlocklist?: string[];
  removeFromBlocklist?: string[];
}

const LIST_METHODS = [
  ["addToAllowlist", "add_to_sale_allowlist"],
  ["removeFromAllowlist", "remove_from_sale_allowlist"],
  ["addToBlocklist", "add_to_sale_blocklist"],
  ["removeFromBlocklist", "remove_from_sale_blocklist"],
] as const;

const saleUpdate = objectOf((fields) => ({
  terms: readSaleTerms(fields),
  lists: LIST_METHODS.map(([name, method]) => ({ method, ids: fields.optional(name, listOf(account)) ?? [] })),
}));

/** No view prices a change to a sale, but a refusal names what the funder's balance lacks. */
async function payingForStorage(client: Client, change: () => Promise<Outcome>): Promise<Outcome> {
  try {
    return await change();
  } catch (error) {
    if (!isLinkdropError(error, "InsufficientDeposit", "InsufficientBalance")) throw error;
    await callContract(
      client,
      "add_to_balance",
      {},
      { deposit: readInteger(error.facts.shortfall, client.contractId) },
    );
    return change();
  }
}

/** Changes what is named and leaves the rest. Storage is paid from the funder's balance, and then from their wallet. */
export async function updateSale(client: Client, { dropId, ...changes }: UpdateSaleParameters): Promise<void> {
  const { terms, lists } = saleUpdate(changes, "sale");
  if (Object.values(terms).some((term) => term !== undefined)) {
    await payingForStorage(client, () => callContract(client, "update_sale", { drop_id: dropId, ...terms }));
  }
  for (const { method, ids } of lists) {
    for (const batch of chunks(ids, LIMITS.accountsPerCall)) {
      const args = { drop_id: dropId, account_ids: batch };
      await payingForStorage(client, () => callContract(client, method, args, { gas: gasFor("addKeys") }));
    }
  }
}
