import type { Client } from "../client";
import { isLinkdropError, nullOn, type LinkdropError } from "../errors";
import type { Plan } from "./actions";
import type { Outcome } from "./outcome";
import { backOff } from "./rpc";
import { nullIfForgotten, sendTransaction } from "./send";
import { renewTransaction, signTransaction, type SignedTransaction } from "./sign";

/**
 * Remembers the transaction signed for each step of a job, so that the job can be run again after any interruption.
 * A `Map` is one. To survive a crash, `set` must not resolve before the entry is stored. Use one journal per job.
 */
export interface Journal {
  get(step: string): SignedTransaction | undefined | Promise<SignedTransaction | undefined>;
  set(step: string, transaction: SignedTransaction): unknown;
}

interface JournalPlace {
  journal?: Journal;
  step: string;
}

export interface TransactParameters {
  /** A function is called before each signing, and not at all for a step that has already succeeded. */
  plan: Plan | (() => Plan | Promise<Plan>);
  journal?: Journal;
  /** This transaction's name in the journal. */
  step?: string;
  /** Why an outcome that did not fail is no success either, such as a refused claim. */
  refusalOf?: (outcome: Outcome) => Error | null | Promise<Error | null>;
  /** The error to throw for a failed transaction, where its receipts know better. */
  explainFailure?: (failure: LinkdropError, outcome: Outcome) => Error;
}

/** Sends a step's transaction. A copy that has to take its place goes in the journal first. */
function sendStep(client: Client, transaction: SignedTransaction, { journal, step }: JournalPlace) {
  async function renew(old: SignedTransaction) {
    const renewed = await renewTransaction(client, old);
    if (renewed !== old) await journal?.set(step, renewed);
    return renewed;
  }
  return sendTransaction(client, transaction, { renew });
}

/** The outcome of a saved transaction, or null if it never ran and never can. */
export const resumeTransaction = (client: Client, saved: SignedTransaction): Promise<Outcome | null> =>
  sendTransaction(client, saved).catch(nullOn("TransactionDropped"));

/** The same for a step of a journal, and also null if the step was never begun. */
export async function resumeStep(client: Client, place: JournalPlace): Promise<Outcome | null> {
  const saved = await place.journal?.get(place.step);
  return saved ? sendStep(client, saved, place).catch(nullOn("TransactionDropped")) : null;
}

/**
 * Makes a plan succeed once, or throws why it failed. A new transaction is signed only when the one before it is
 * known to have failed, or to be unable ever to run.
 */
export async function transact(client: Client, parameters: TransactParameters): Promise<Outcome> {
  const { plan, journal, step = "transaction", refusalOf, explainFailure = (failure) => failure } = parameters;
  const failureOf = (outcome: Outcome) =>
    outcome.failure ? explainFailure(outcome.failure, outcome) : refusalOf?.(outcome);

  const earlier = await resumeStep(client, { journal, step });
  if (earlier && !(await failureOf(earlier))) return earlier;

  for (let attempt = 1; ; attempt++) {
    const wanted = typeof plan === "function" ? await plan() : plan;
    const transaction = await signTransaction(client, (await client.wallet?.forKey(wanted)) ?? wanted);
    await journal?.set(step, transaction);
    let outcome: Outcome;
    try {
      outcome = await sendStep(client, transaction, { journal, step });
    } catch (error) {
      if (!isLinkdropError(error, "TransactionDropped") || attempt >= client.retry.attempts) throw error;
      await backOff(client, attempt);
      continue;
    }
    const failure = await failureOf(outcome);
    if (failure) throw failure;
    return outcome;
  }
}

/**
 * For a step whose plan is worked out from the chain's state, and is null when nothing is left to do. It first waits
 * for the step's earlier transaction, so that the state is settled. One that is too old to look up has long settled.
 */
export async function reconcile(
  client: Client,
  { plan, journal, step, refusalOf }: Omit<TransactParameters, "plan"> & { step: string; plan(): Promise<Plan | null> },
): Promise<Outcome | null> {
  await resumeStep(client, { journal, step }).catch(nullIfForgotten);
  const needed = await plan();
  if (!needed) return null;
  if (!client.wallet?.mustSend(needed)) {
    return transact(client, { plan: needed, journal: journal && writeOnly(journal), step, refusalOf });
  }
  const isDone = async () => (await plan()) === null;
  const [outcome] = await client.wallet.send([needed], isDone);
  const failure = outcome && (outcome.failure ?? (await refusalOf?.(outcome)));
  if (!failure) return outcome ?? null;
  // An earlier request, which the wallet sent late, may have got there first.
  if (await isDone()) return null;
  throw failure;
}

export const writeOnly = (journal: Journal): Journal => ({
  get: () => undefined,
  set: (step, transaction) => journal.set(step, transaction),
});
