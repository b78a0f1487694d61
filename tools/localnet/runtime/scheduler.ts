import { SYSTEM } from "../protocol/account-id";
import { BLOCK_GAS_LIMIT } from "../protocol/config";
import type { Hash } from "../protocol/hash";
import { executeReceipt } from "./receipts";
import type { ActionReceipt, DataReceipt, Outcome, Receipt, World } from "./types";

/** All that one transaction has caused. */
export interface Trace {
  receipts: Map<Hash, ActionReceipt>;
  outcomes: Map<Hash, Outcome>;
  /** Receipts that have yet to take effect. */
  unfinished: number;
}

export interface Traced<Kind extends Receipt = Receipt> {
  receipt: Kind;
  trace: Trace;
}

interface Postponed extends Traced<ActionReceipt> {
  /** For a yield, the height at which it fails unless resumed. */
  deadline: number;
}

/** Decides in which block, and in which order, receipts run. */
export class Scheduler {
  /** By how many blocks the next gas refund is late. */
  refundDelay = (): number => 0;
  private lateRefunds: (Traced & { dueHeight: number })[] = [];
  private delayed: Traced[] = [];
  private incoming: Traced[] = [];
  private readonly arrived = new Map<Hash, Buffer | null>();
  /** By the id of each input that they still lack. */
  private readonly postponed = new Map<Hash, Postponed>();
  private gasBurnt = 0;

  get hasWork(): boolean {
    return this.delayed.length + this.incoming.length + this.lateRefunds.length > 0;
  }

  get hasYields(): boolean {
    return [...this.postponed.values()].some(({ receipt }) => receipt.isYield);
  }

  isYielded(accountId: string, dataId: Hash): boolean {
    const receipt = this.postponed.get(dataId)?.receipt;
    return receipt?.isYield === true && receipt.receiverId === accountId;
  }

  /** Runs one block's receipts. `converted` are those of its transactions. */
  runBlock(world: World, converted: Traced<ActionReceipt>[]): void {
    const isLocal = ({ receipt }: Traced<ActionReceipt>): boolean => receipt.signerId === receipt.receiverId;
    const refunds = this.lateRefunds.filter(({ dueHeight }) => dueHeight <= world.block.height);
    this.lateRefunds = this.lateRefunds.filter(({ dueHeight }) => dueHeight > world.block.height);
    const [local, backlog, incoming] = [converted.filter(isLocal), this.delayed, [...refunds, ...this.incoming]];
    this.incoming = converted.filter((traced) => !isLocal(traced));
    this.delayed = [];
    this.gasBurnt = 0;
    converted.forEach(track);

    const runWhileGasLasts = (queue: Traced[]): Traced[] =>
      queue.filter((traced) => {
        if (this.gasBurnt >= BLOCK_GAS_LIMIT) return true;
        this.process(world, traced);
        return false;
      });
    const localLeft = runWhileGasLasts(local);
    this.delayed = [...runWhileGasLasts(backlog), ...localLeft, ...runWhileGasLasts(incoming)];

    for (const [dataId, { deadline, trace }] of this.postponed) {
      if (deadline > world.block.height) continue;
      this.send(world, { receipt: { kind: "data", dataId, data: null, isResume: true }, trace });
    }
  }

  private process(world: World, { receipt, trace }: Traced): void {
    if (receipt.kind === "action") return this.runOrPostpone(world, { receipt, trace });
    if (receipt.kind === "data") {
      this.receive(world, receipt);
    } else {
      world.state.globalContracts.set(receipt.contract.by, receipt.contract.id, receipt.codeHash);
      world.state.commit();
    }
    trace.unfinished--;
  }

  private receive(world: World, { dataId, data, isResume }: DataReceipt): void {
    const waiting = this.postponed.get(dataId);
    // Only the first answer to a yield counts.
    if (isResume && !waiting) return;
    this.arrived.set(dataId, data);
    this.postponed.delete(dataId);
    if (waiting) this.runOrPostpone(world, waiting);
  }

  private runOrPostpone(world: World, { receipt, trace }: Traced<ActionReceipt>): void {
    const missing = receipt.inputs.filter((dataId) => !this.arrived.has(dataId));
    if (missing.length > 0) {
      const timeout = receipt.isYield ? world.config.wasm_config.limit_config.yield_timeout_length_in_blocks : Infinity;
      for (const dataId of missing)
        this.postponed.set(dataId, { receipt, trace, deadline: world.block.height + timeout });
      return;
    }
    const promiseResults = receipt.inputs.map((dataId) => this.arrived.get(dataId) ?? null);
    for (const dataId of receipt.inputs) this.arrived.delete(dataId);
    const { outcome, sent } = executeReceipt(world, receipt, promiseResults);
    this.gasBurnt += outcome.gasBurnt;
    trace.outcomes.set(receipt.id, outcome);
    trace.unfinished--;
    for (const next of sent) this.send(world, { receipt: next, trace });
  }

  private send(world: World, traced: Traced): void {
    track(traced);
    const delay = isGasRefund(traced.receipt) ? this.refundDelay() : 0;
    if (isInstant(traced.receipt)) this.process(world, traced);
    else if (delay > 0) this.lateRefunds.push({ ...traced, dueHeight: world.block.height + 1 + delay });
    else this.incoming.push(traced);
  }
}

function track({ receipt, trace }: Traced): void {
  trace.unfinished++;
  if (receipt.kind === "action") trace.receipts.set(receipt.id, receipt);
}

/** A deposit's refund is never held back: it travels just ahead of the result, and callbacks count on finding it. */
function isGasRefund(receipt: Receipt): boolean {
  return receipt.kind === "action" && receipt.predecessorId === SYSTEM && receipt.signerId !== SYSTEM;
}

function isInstant(receipt: Receipt): boolean {
  if (receipt.kind !== "action") return false;
  const { isYield, actions, inputs } = receipt;
  return isYield === true || (inputs.length === 0 && actions.length === 1 && actions[0]?.type === "DeleteAccount");
}
