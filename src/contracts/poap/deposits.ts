import { near, NearPromise } from "near-sdk-js";
import { poapError } from "./errors";

/** The deposit proves that a full-access key signed, and so that the user saw the call. */
export function requireOneYocto(): void {
  const attached = near.attachedDeposit();
  if (attached !== 1n) throw poapError("OneYoctoRequired", { attached: `${attached}` });
}

/** What is left of a deposit once `cost` is paid. */
export function excessOver(cost: bigint, deposit: bigint): bigint {
  if (deposit >= cost) return deposit - cost;
  throw poapError("InsufficientDeposit", { needed: `${cost}`, attached: `${deposit}`, shortfall: `${cost - deposit}` });
}

export function pay(accountId: string, amount: bigint): void {
  if (amount > 0n) NearPromise.new(accountId).transfer(amount).build();
}
