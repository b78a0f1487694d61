// The members of a sale's lists. The funder pays for each one's storage, and gets it back when the member is removed.
import { balanceOf, payForStorage, refundStorage } from "../ledger/ledger";
import type { Drop } from "../state/drops";
import { addMember, MEMBER_HEADROOM_BYTES, memberBytes, removeMember, type SaleList } from "../state/sales";

/** The caller has checked the funder's balance, and that none of the accounts is a member yet. */
export function addPaidMembers(drop: Drop, list: SaleList, accountIds: string[]): void {
  payForStorage(balanceOf(drop.funder), memberBytes(accountIds), accountIds.length * MEMBER_HEADROOM_BYTES);
  for (const accountId of accountIds) addMember(drop, list, accountId);
}

export function removePaidMember(drop: Drop, list: SaleList, accountId: string): void {
  removeMember(drop, list, accountId);
  refundStorage(balanceOf(drop.funder), memberBytes([accountId]), MEMBER_HEADROOM_BYTES);
}
