// Who may fund drops on a deployment, and which contracts it takes for tokens.
import type { ContractRole } from "../contracts/linkdrop/wire/index";
import { formatNear } from "./amounts";
import type { Client } from "./client";
import { callContract, viewContract } from "./contract";
import { contractTooOld, hasFeature } from "./drops/funding";
import { isLinkdropError, LinkdropError } from "./errors";
import { checkAccountId } from "./near/account-id";
import type { Outcome } from "./near/outcome";
import { readInteger } from "./tokens";

/** Both features came with one release. */
async function change(client: Client, lack: string, send: () => Promise<Outcome>): Promise<Outcome> {
  if (!hasFeature(await viewContract(client, "get_settings", {}), "funders")) throw contractTooOld(client, lack);
  try {
    return await send();
  } catch (error) {
    if (!isLinkdropError(error, "InsufficientBalance")) throw error;
    const more = formatNear(readInteger(error.facts.shortfall, client.contractId), { places: 2, round: "up" });
    const message = `${client.contractId} has no spare NEAR to store this with. Send it ${more} first.`;
    throw new LinkdropError(error.code, message, error.facts);
  }
}

/** Null if anyone may fund. */
export async function getFunders(client: Client): Promise<string[] | null> {
  return (await viewContract(client, "get_settings", {})).funders ?? null;
}

/** Replaces the list, or with null lets anyone fund. The contract's owner signs. Drops that exist are not affected. */
export async function setFunders(client: Client, { funders }: { funders: readonly string[] | null }): Promise<Outcome> {
  const args = { account_ids: funders?.map((id) => checkAccountId(id, "A funder")) };
  return change(client, "cannot be private", () => callContract(client, "set_funders", args));
}

/** Reserves a contract as a token or as a target of calls, or with null frees it. The linkdrop contract's own account signs. */
export async function markContract(
  client: Client,
  { contractId, role }: { contractId: string; role: ContractRole | null },
): Promise<Outcome> {
  const args = { contract_id: checkAccountId(contractId, "The contract"), role };
  return change(client, "cannot mark contracts", () => callContract(client, "mark_contract", args));
}
