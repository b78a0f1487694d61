import type { Client } from "../client";
import { isLinkdropError } from "../errors";
import { getAccount, nullIfRefused, view } from "../near/query";

/** A node runs any method as a view, and changes nothing. One that exists may fail there, but in another way. */
const hasMethod = (client: Client, contractId: string, method: string): Promise<boolean> =>
  view(client, { contractId, method }).then(
    () => true,
    (error: unknown) => nullIfRefused(error) ?? !isLinkdropError(error, "MethodNotFound"),
  );

/** A sentence that says why these methods cannot be called there, or null if they all exist. */
export async function whyUncallable(client: Client, contractId: string, methods: readonly string[]) {
  const account = await getAccount(client, { accountId: contractId });
  if (!account) return `The account ${contractId} does not exist.`;
  if (!account.codeHash && !account.globalContract) return `No contract is deployed on ${contractId}.`;
  const missing: string[] = [];
  for (const method of methods) if (!(await hasMethod(client, contractId, method))) missing.push(method);
  return missing.length === 0 ? null : `The contract on ${contractId} has no method ${missing.join(" or ")}.`;
}
