// What other contracts are to this one. Each is a token that drops name or the target of drops' calls, never both.
import type { ByteString } from "../../shared/native";
import { countKey, RECORD_OVERHEAD_BYTES, Table } from "../../shared/table";
import type { ContractRole } from "../wire";
import type { Drop } from "./drops";
import { itemBytes, LONGEST_COUNT_KEY, putItem, takeItem } from "./lists";
import { PREFIX } from "./prefixes";

const ROLE = {
  version: 1,
  /** The pools that name it. */
  pools: 0,
  /** Only the first release counted this. */
  stockedPools: 0,
  /** The drops that call it, and the claims in flight that call it as their claimer. */
  callers: 0,
  /** The role that the operator gave it. */
  mark: null as ContractRole | null,
};

const roles = new Table(PREFIX.contractRole, ROLE);

export function roleRecordOf(contract: string): Readonly<typeof ROLE> {
  return roles.get(contract) ?? ROLE;
}

export function changeRole(contract: string, change: (role: typeof ROLE) => unknown): void {
  const role = roles.get(contract) ?? { ...ROLE };
  change(role);
  if (role.pools > 0 || role.callers > 0 || role.mark !== null) roles.save(contract, role);
  else roles.remove(contract);
}

export function roleBytes(contract: string): number {
  return RECORD_OVERHEAD_BYTES + PREFIX.contractRole.length + contract.length + 14;
}

// Each drop lists its call targets, so that it can release them when it is deleted.

function targetList(drop: Drop): ByteString {
  return PREFIX.callTargetList + countKey(drop.number);
}

export function callTargetBytes(contract: string): number {
  return itemBytes(1 + LONGEST_COUNT_KEY.length, contract.length) + roleBytes(contract);
}

export function addCallTargets(drop: Drop, contracts: string[]): void {
  contracts.forEach((contract, slot) => {
    putItem(targetList(drop), slot, contract);
    changeRole(contract, (role) => role.callers++);
  });
}

export function releaseLastCallTarget(drop: Drop): void {
  changeRole(takeItem(targetList(drop), --drop.callTargets), (role) => role.callers--);
}
