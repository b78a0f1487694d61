import type { AccessKey } from "../protocol/actions";
import { type Hash, hashOf } from "../protocol/hash";
import { type PublicKey, storedKey } from "../protocol/keys";
import type { Code, ContractRef, Storage } from "../vm/types";

export interface Account {
  amount: bigint;
  locked: bigint;
  storageUsage: number;
  contract: ContractRef | null;
}

interface Journal {
  /** The block being built. */
  height: number;
  undo: (() => void)[];
}

/** Values by owner and key. Every past value is kept, so that any block can be queried. */
class Table<Value> {
  private readonly owners = new Map<string, Map<string, { height: number; value: Readonly<Value> | undefined }[]>>();

  constructor(private readonly journal: Journal) {}

  get(owner: string, key = "", at = Infinity): Readonly<Value> | undefined {
    return this.owners
      .get(owner)
      ?.get(key)
      ?.findLast(({ height }) => height <= at)?.value;
  }

  /** Removes the entry if `value` is undefined. */
  set(owner: string, key: string, value: Value | undefined): void {
    const entries = this.owners.get(owner) ?? new Map();
    const versions = entries.get(key) ?? [];
    this.owners.set(owner, entries.set(key, versions));
    versions.push({ height: this.journal.height, value });
    this.journal.undo.push(() => versions.pop());
  }

  /** In order of key. */
  entries(owner: string, at = Infinity): [string, Readonly<Value>][] {
    return [...(this.owners.get(owner)?.keys() ?? [])].sort().flatMap((key) => {
      const value = this.get(owner, key, at);
      return value === undefined ? [] : [[key, value]];
    });
  }

  clear(owner: string): void {
    for (const [key] of this.entries(owner)) this.set(owner, key, undefined);
  }
}

export const keyId = (key: PublicKey): string => storedKey(key).toString("hex");

/** The ledger. Data records and access keys are filed under their keys in hex. */
export class State {
  private readonly journal: Journal = { height: 0, undo: [] };
  private readonly codes = new Map<Hash, Code>();
  readonly accounts = new Table<Account>(this.journal);
  readonly keys = new Table<AccessKey>(this.journal);
  readonly data = new Table<Buffer>(this.journal);
  /** The hash of each global contract, by kind of identifier and identifier. */
  readonly globalContracts = new Table<Hash>(this.journal);

  startBlock(height: number): void {
    this.journal.height = height;
  }

  commit(): void {
    this.journal.undo = [];
  }

  /** Undoes every change since the last commit. */
  rollBack(): void {
    for (const undo of this.journal.undo.splice(0).reverse()) undo();
  }

  setAccount(id: string, account: Account | undefined): void {
    this.accounts.set(id, "", account);
  }

  /** Does nothing if there is no such account. */
  credit(id: string, amount: bigint): void {
    const account = this.accounts.get(id);
    if (account && amount !== 0n) this.setAccount(id, { ...account, amount: account.amount + amount });
  }

  addCode(bytes: Buffer): Hash {
    const hash = hashOf(bytes);
    if (!this.codes.has(hash)) this.codes.set(hash, { hash, bytes });
    return hash;
  }

  codeOf(contract: ContractRef | null, at?: number): Code | undefined {
    if (!contract) return undefined;
    const hash = contract.by === "local" ? contract.id : this.globalContracts.get(contract.by, contract.id, at);
    return hash === undefined ? undefined : this.codes.get(hash);
  }

  storageOf(accountId: string, at?: number): Storage {
    return {
      get: (key) => this.data.get(accountId, key.toString("hex"), at),
      set: (key, value) => this.data.set(accountId, key.toString("hex"), value),
    };
  }
}
