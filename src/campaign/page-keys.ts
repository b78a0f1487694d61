// For the length of a job, the dashboard holds a key of the funder's that can only call the contract, and pays from
// their balance there. Both are found on the chain itself, so any browser or the command can clear them away.
import { type Client, getBalance, transact } from "../client";
import { signerOf } from "../client/client";
import { contractPlan } from "../client/contract";
import { deleteKeyAction, type Plan } from "../client/near/actions";
import { listAccessKeys } from "../client/near/query";

/** The contract has no such method. Among a key's methods, it tells the dashboard's keys from those of other apps. */
export const PAGE_KEY_MARK = "linkdrop_dashboard";

/** The most actions that a transaction may have. */
const KEYS_PER_REMOVAL = 100;

export interface Leftovers {
  publicKeys: string[];
  /** In yoctoNEAR. */
  balance: bigint;
}

/** `ownKey` counts even if a wallet added it without the mark. */
export async function findLeftovers(client: Client, ownKey?: string): Promise<Leftovers> {
  const [keys, { available }] = await Promise.all([listAccessKeys(client, signerOf(client)), getBalance(client)]);
  const ours = keys.filter(
    ({ publicKey, limits }) =>
      publicKey === ownKey || (limits?.receiverId === client.contractId && limits.methodNames.includes(PAGE_KEY_MARK)),
  );
  return { publicKeys: ours.map(({ publicKey }) => publicKey), balance: available };
}

/** The keys go last, so that while any NEAR is left, so is the sign of it. */
export function clearingPlans(client: Client, { publicKeys, balance }: Leftovers): Plan[] {
  const actions = publicKeys.slice(0, KEYS_PER_REMOVAL).map(deleteKeyAction);
  return [
    ...(balance > 0n ? [contractPlan(client, "withdraw_from_balance", {})] : []),
    ...(actions.length > 0 ? [{ receiverId: signerOf(client).accountId, actions }] : []),
  ];
}

/** A full key pays from the account, so the NEAR that an interrupted page set aside must first go back there. */
export async function takeOverFromPage(client: Client): Promise<void> {
  const leftovers = await findLeftovers(client);
  if (leftovers.publicKeys.length === 0) return;
  for (const plan of clearingPlans(client, leftovers)) await transact(client, { plan });
}
