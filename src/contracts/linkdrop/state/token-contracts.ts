// The token contracts that drops name, which limits the calls that may be made to them.
import { RECORD_OVERHEAD_BYTES, Table } from "../../shared/table";
import { PREFIX } from "./prefixes";

/** Counts the pools for this contract, and those of them that it has sent tokens to. */
const TOKEN_CONTRACT = { version: 1, pools: 0, stockedPools: 0 };

const tokenContracts = new Table(PREFIX.tokenContract, TOKEN_CONTRACT);

export function tokenContract(accountId: string): Readonly<typeof TOKEN_CONTRACT> {
  return tokenContracts.get(accountId) ?? TOKEN_CONTRACT;
}

export function countPools(accountId: string, pools: number, stockedPools: number): void {
  const counts = tokenContracts.get(accountId) ?? { ...TOKEN_CONTRACT };
  counts.pools += pools;
  counts.stockedPools += stockedPools;
  if (counts.pools > 0) tokenContracts.save(accountId, counts);
  else tokenContracts.remove(accountId);
}

export function tokenContractBytes(accountId: string): number {
  return RECORD_OVERHEAD_BYTES + PREFIX.tokenContract.length + accountId.length + 14;
}
