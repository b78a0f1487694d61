import { SYSTEM } from "../protocol/account-id";
import type { Action } from "../protocol/actions";
import { type Hash, hashOf } from "../protocol/hash";
import type { Json } from "../protocol/json";
import { ed25519Key } from "../protocol/keys";
import type { GasProfile } from "../vm/types";
import type { Account } from "./state";
import { ActionFailure, type ActionReceipt, type Receipt, type World } from "./types";

export function fail(kind: Json): never {
  throw new ActionFailure(kind);
}

/** One receipt being executed: what its actions have cost and produced so far. */
export class Execution {
  /** Who is acting: the predecessor, or the receiver itself once the receipt has created it. */
  actorId: string;
  gasBurnt = 0;
  /** Gas handed on to new receipts. */
  gasPassedOn = 0;
  gasBurntInVm = 0;
  /** Tokens burnt other than for gas. */
  tokensBurnt = 0n;
  createdAccount = false;
  returned: Buffer | ActionReceipt = Buffer.alloc(0);
  newReceipts: Receipt[] = [];
  readonly logs: string[] = [];
  readonly profiles: GasProfile[] = [];
  private idsIssued = 0;

  constructor(
    readonly world: World,
    readonly receipt: ActionReceipt,
    readonly promiseResults: (Buffer | null)[],
  ) {
    this.actorId = receipt.predecessorId;
  }

  /** The receiver. The action fails if there is none. */
  get account(): Account {
    const id = this.receipt.receiverId;
    return this.world.state.accounts.get(id) ?? fail({ AccountDoesNotExist: { account_id: id } });
  }

  update(changes: Partial<Account>): void {
    this.world.state.setAccount(this.receipt.receiverId, { ...this.account, ...changes });
  }

  useStorage(bytes: number): void {
    this.update({ storageUsage: Math.max(0, this.account.storageUsage + bytes) });
  }

  requireOwner(): void {
    const { actorId, receipt } = this;
    if (this.account && actorId !== receipt.receiverId) {
      fail({ ActorNoPermission: { account_id: receipt.receiverId, actor_id: actorId } });
    }
  }

  nextId(): Hash {
    return hashOf(`${this.receipt.id} ${this.idsIssued++}`);
  }

  /** Sends a receipt from the receiver, on behalf of the same signer and with gas at the same price. */
  send(receiverId: string, actions: Action[], overrides: Partial<ActionReceipt> = {}): ActionReceipt {
    const { signerId, signerKey, gasPrice, receiverId: predecessorId } = this.receipt;
    const inherited = { predecessorId, signerId, signerKey, gasPrice };
    const sent: ActionReceipt = {
      kind: "action",
      id: this.nextId(),
      receiverId,
      actions,
      inputs: [],
      outputs: [],
      ...inherited,
      ...overrides,
    };
    this.newReceipts.push(sent);
    return sent;
  }

  refundBalance(receiverId: string, deposit: bigint): void {
    this.refund(receiverId, deposit, { signerId: SYSTEM, signerKey: ed25519Key(Buffer.alloc(32)) });
  }

  /** Unlike a balance refund it names the signer's key, whose allowance it restores. */
  refundGas(deposit: bigint): void {
    this.refund(this.receipt.signerId, deposit, {});
  }

  private refund(receiverId: string, deposit: bigint, signer: Partial<ActionReceipt>): void {
    if (deposit > 0n)
      this.send(receiverId, [{ type: "Transfer", deposit }], { predecessorId: SYSTEM, gasPrice: 0n, ...signer });
  }
}
