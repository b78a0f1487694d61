// Approvals, as in NEP-178.
import type { AccountNumbers } from "./royalties";

export function approvalIdOf({ approvals }: { approvals: AccountNumbers }, accountId: string): number | null {
  return approvals.find(([approvedId]) => approvedId === accountId)?.[1] ?? null;
}
