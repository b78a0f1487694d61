import { Table } from "../../shared/table";
import { LinkdropError } from "../errors";
import { PREFIX } from "./prefixes";

const SETTINGS = {
  version: 1,
  owner: "",
  root: "",
  trustedRoots: [] as string[],
  dropFee: 0n,
  keyFee: 0n,
  /** YoctoNEAR for each unit of gas burnt, and for each unit bought in advance. */
  burnPrice: 100_000_000n,
  purchasePrice: 1_000_000_000n,
  frozen: false,
  hasUserFees: false,
  isPrivate: false,
};

export type Settings = typeof SETTINGS;

export const settingsTable = new Table(PREFIX.settings, SETTINGS);
export const prohibitedMethodsTable = new Table(PREFIX.prohibitedMethods, { version: 1, methods: [] as string[] });
export const sourceMetadataTable = new Table(PREFIX.sourceMetadata, { version: 1, release: "", link: "" });
export const fundersTable = new Table(PREFIX.funders, { version: 1, accountIds: [] as string[] });
export const userFees = new Table(PREFIX.userFees, { version: 1, dropFee: 0n, keyFee: 0n });

export function settings(): Settings {
  const record = settingsTable.get("");
  if (record === null) throw new LinkdropError("NotInitialized");
  return record;
}

export function prohibitedMethods(): string[] {
  return prohibitedMethodsTable.get("")?.methods ?? [];
}

/** Who may fund, or null if anyone may. */
export function listedFunders(): string[] | null {
  return settings().isPrivate ? fundersTable.require("").accountIds : null;
}

export function requireMayFund(accountId: string): void {
  if (listedFunders()?.includes(accountId) === false) {
    throw new LinkdropError("FunderNotListed", { account_id: accountId, owner_id: settings().owner });
  }
}

export function feesFor(accountId: string): { dropFee: bigint; keyFee: bigint } {
  const general = settings();
  return (general.hasUserFees && userFees.get(accountId)) || general;
}

export function requireNotFrozen(): void {
  if (settings().frozen) throw new LinkdropError("ContractFrozen");
}
