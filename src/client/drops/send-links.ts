// Adding batches of links so that each batch is paid for exactly once, whatever happened to an earlier run.
import type { KeyData } from "../../contracts/linkdrop/wire/index";
import { mapLimited } from "../batches";
import { signerOf, type Client } from "../client";
import { contractPlan, gasFor, undoneChange, viewContract } from "../contract";
import { LinkdropError } from "../errors";
import { isForgotten } from "../near/send";
import { resumeStep, transact, writeOnly, type Journal } from "../near/transact";
import { quotedKeys } from "./link-data";
import { TRANSACTIONS_AT_ONCE } from "./quote";
import { getKeyInfos } from "./read";

export interface LinkHistory {
  /** These are the drop's first links, so its count tells if a run that the journal does not show has added any. */
  areFirst: boolean;
  /** How many links the drop will ever have had when the job is done, if nobody else can add any. */
  finalCount: number | null;
}

export interface LinkJob extends LinkHistory {
  dropId: string;
  batches: KeyData[][];
  journal?: Journal;
  onAdded?: (count: number) => void;
}

export const stepOf = (batch: KeyData[]) => `links ${batch[0]?.public_key}`;

export async function isAnyLive(client: Client, dropId: string, keys: KeyData[]): Promise<boolean> {
  const publicKeys = keys.map(({ public_key }) => public_key);
  return (await getKeyInfos(client, publicKeys)).some((info) => info?.drop_id === dropId);
}

/** A batch is added whole or not at all, and a claimed link leaves no trace but in the drop's counts. */
async function wasAddedByState(client: Client, { dropId, finalCount }: LinkJob, batch: KeyData[]): Promise<boolean> {
  if (await isAnyLive(client, dropId, batch)) return true;
  const drop = await viewContract(client, "get_drop_information", { drop_id: dropId });
  // A link that has moved is live under a key that the batch does not have.
  const canMove = drop.drop_config?.moves_per_key || drop.drop_config?.nft_keys_config;
  if (canMove && drop.next_key_id === finalCount) return true;
  if (drop.next_key_id - drop.key_count < batch.length) return false;
  if (drop.next_key_id === finalCount) return true;
  const message = `${batch.length} of the links were either never added or have all been used, so they are not added again.`;
  throw new LinkdropError("OutcomeUnknown", message, { publicKeys: batch.map(({ public_key }) => public_key) });
}

async function wasAddedByJournal(client: Client, job: LinkJob, batch: KeyData[]): Promise<boolean> {
  const { dropId, journal } = job;
  if (!(await journal?.get(stepOf(batch)))) return false;
  if (await isAnyLive(client, dropId, batch.slice(0, 1))) return true;
  try {
    const outcome = await resumeStep(client, { journal, step: stepOf(batch) });
    return outcome !== null && !outcome.failure && !undoneChange(client, outcome);
  } catch (error) {
    if (!isForgotten(error)) throw error;
    return wasAddedByState(client, job, batch);
  }
}

/** The journal may be lost, or an old copy, so it is believed only as far as the drop's count of links agrees. */
async function missingBatches(client: Client, job: LinkJob): Promise<KeyData[][]> {
  const { dropId, batches, areFirst, finalCount } = job;
  async function without(candidates: KeyData[][], wasAdded: typeof wasAddedByState) {
    const added = await mapLimited(candidates, TRANSACTIONS_AT_ONCE, (batch) => wasAdded(client, job, batch));
    return candidates.filter((_, index) => !added[index]);
  }
  const everAdded = async () => (await viewContract(client, "get_drop_information", { drop_id: dropId })).next_key_id;
  if (!areFirst) return without(batches, wasAddedByJournal);

  // Settling sends a saved transaction again, which must not happen to a drop that has had all its links. Otherwise it
  // comes first, since a new transaction would overtake those that are still on their way.
  let count = await everAdded();
  let missing = count === finalCount ? batches : await without(batches, wasAddedByJournal);
  if (missing.length < batches.length) count = await everAdded();
  if (count > batches.flat().length - missing.flat().length) missing = await without(missing, wasAddedByState);
  if (missing.length > 0 && finalCount !== null && count + missing.flat().length > finalCount) {
    throw new LinkdropError("DropIdTaken", `Drop ${dropId} already has other links.`, { drop_id: dropId });
  }
  return missing;
}

export async function sendLinks(client: Client, job: LinkJob): Promise<void> {
  const { dropId, batches, journal, onAdded } = job;
  const payer = { drop_id: dropId, account_id: signerOf(client).accountId };
  const missing = await missingBatches(client, job);
  for (const batch of batches) if (!missing.includes(batch)) onAdded?.(batch.length);
  await mapLimited(missing, TRANSACTIONS_AT_ONCE, async (batch) => {
    const { total, sale_price } = await viewContract(client, "quote_keys", { ...payer, ...quotedKeys(batch) });
    const price = BigInt(sale_price) / BigInt(batch.length);
    const priceLimit = { max_price_per_key: `${price}` };
    const options = { gas: gasFor("addKeys"), deposit: BigInt(total) };
    await transact(client, {
      plan: contractPlan(client, "add_keys", { drop_id: dropId, key_data: batch, ...priceLimit }, options),
      journal: journal && writeOnly(journal),
      step: stepOf(batch),
      refusalOf: (outcome) => undoneChange(client, outcome),
    });
    onAdded?.(batch.length);
  });
}
