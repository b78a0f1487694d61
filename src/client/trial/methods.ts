import type { Client } from "../client";
import type { LinkdropError } from "../errors";
import { getAccount, nullIfRefused, view } from "../near/query";

/**
 * Tries a method as a view, which changes nothing, and gives the code of its failure or else null. A method that exists
 * may fail there too, but not with "MethodNotFound".
 */
export const tryAsView = (client: Client, contractId: string, method: string) =>
  view(client, { contractId, method }).then(
    () => null,
    (error: LinkdropError) => nullIfRefused(error) ?? error.code,
  );

/** A sentence that says why these methods cannot be called there, or null if they all exist. */
export async function whyUncallable(client: Client, contractId: string, methods: readonly string[]) {
  const account = await getAccount(client, { accountId: contractId });
  if (!account) return `The account ${contractId} does not exist.`;
  if (!account.codeHash && !account.globalContract) return `No contract is deployed on ${contractId}.`;
  const missing: string[] = [];
  for (const method of methods) {
    if ((await tryAsView(client, contractId, method)) === "MethodNotFound") missing.push(method);
  }
  return missing.length === 0 ? null : `The contract on ${contractId} has no method ${missing.join(" or ")}.`;
}
