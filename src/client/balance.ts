// An account's NEAR inside the contract, where refunds and sale proceeds gather.
import { parseNear, type NearAmount } from "./amounts";
import { signerOf, type Client } from "./client";
import { callContract, contractPlan, eventData, viewContract } from "./contract";
import { LinkdropError } from "./errors";
import type { Outcome } from "./near/outcome";
import { transact, type Journal } from "./near/transact";

export interface Balance {
  /** What can be withdrawn now, in yoctoNEAR. */
  available: bigint;
  /** Unspent gas allowance that the contract will add once it has the NEAR to spare. */
  waitingGasRefund: bigint;
}

/** The signer's unless an account is named. */
export async function getBalance(client: Client, { accountId }: { accountId?: string } = {}): Promise<Balance> {
  const args = { account_id: accountId ?? signerOf(client).accountId };
  const [available, waiting] = await Promise.all([
    viewContract(client, "get_user_balance", args),
    viewContract(client, "get_waiting_gas_refund", args),
  ]);
  return { available: BigInt(available), waitingGasRefund: BigInt(waiting) };
}

export async function addToBalance(client: Client, { amount, journal }: { amount: NearAmount; journal?: Journal }) {
  return callContract(client, "add_to_balance", {}, { deposit: parseNear(amount), journal });
}

export function withdrawalRefusal({ value, receipts, hash }: Outcome): LinkdropError | null {
  if (value !== false) return null;
  const cause = receipts.find(({ failure }) => failure)?.failure;
  const message = `The withdrawal did not arrive, and stays in the contract. ${cause?.message ?? ""}`.trim();
  return new LinkdropError("WithdrawalFailed", message, { hash }, { cause });
}

/** Sends the signer their balance, or `amount` of it, and tells how many yoctoNEAR that was. */
export async function withdrawBalance(
  client: Client,
  { amount, journal }: { amount?: NearAmount; journal?: Journal } = {},
): Promise<bigint> {
  const args = { amount_to_withdraw: amount === undefined ? undefined : `${parseNear(amount)}` };
  const plan = contractPlan(client, "withdraw_from_balance", args);
  const outcome = await transact(client, { plan, journal, step: "withdraw", refusalOf: withdrawalRefusal });
  return BigInt(eventData(client, outcome, "balance_withdrawn")[0]?.amount ?? 0);
}
