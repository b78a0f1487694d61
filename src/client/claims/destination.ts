// Where a claim goes. Some contracts lose the money, or the use, to a bad name. Ours would only burn allowance.
import type { ClaimMethod } from "../../contracts/linkdrop/wire/index";
import type { Client } from "../client";
import { contractError } from "../contract-errors";
import { LinkdropError } from "../errors";
import { isImplicitAccountId } from "../near/account-id";
import { accountNotFound } from "../near/failures";
import { recheckIfMissing } from "../near/freshness";
import { getAccount } from "../near/query";
import type { LinkTerms } from "./terms";

export interface Destination {
  method: ClaimMethod;
  accountId: string;
  /** Only for an account that is to be created. */
  newPublicKey?: string;
}

export const argumentsFor = ({ accountId, newPublicKey }: Destination) =>
  newPublicKey === undefined ? { account_id: accountId } : { new_account_id: accountId, new_public_key: newPublicKey };

/** Refuses a name that the link cannot make an account of. It spends nothing. */
export async function checkNewAccount(client: Client, terms: LinkTerms, accountId: string): Promise<void> {
  if (!terms.canClaimToNew) throw contractError("MethodNotAllowed", { allowed: "claim" });
  const { rootAccountId: root, isOurs, contractId } = terms;
  const parent = /\.(.+)/.exec(accountId)?.[1];
  if (parent === undefined || (root !== null && parent !== root && !(isOurs && parent === contractId))) {
    const message = `This link creates accounts of the form NAME.${root ?? "ROOT"}, and ${accountId} is not one.`;
    throw new LinkdropError("AccountNotUnderRoot", message, { new_account_id: accountId, root_account_id: root });
  }
  await refuseTakenName(client, accountId);
}

async function refuseTakenName(client: Client, accountId: string): Promise<void> {
  if (await getAccount(client, { accountId })) {
    throw new LinkdropError("AccountExists", `The name ${accountId} is taken.`, { accountId });
  }
}

export async function checkDestination(client: Client, { method, accountId }: Destination, terms: LinkTerms) {
  if (method === "create_account_and_claim") {
    // Our contract has judged the name by now, and lets a drop's own root make names that are not under it.
    const isNameJudged = terms.isOurs && terms.canClaimToNew;
    return isNameJudged ? refuseTakenName(client, accountId) : checkNewAccount(client, terms, accountId);
  }
  if (!terms.canClaimToExisting) throw contractError("MethodNotAllowed", { allowed: "create_account_and_claim" });
  const sendsAssets = terms.near > 0n || terms.fts.length > 0 || terms.nfts.length > 0;
  if (!sendsAssets || isImplicitAccountId(accountId)) return;
  if (!(await recheckIfMissing(client, () => getAccount(client, { accountId })))) throw accountNotFound(accountId);
}
