// Sending a drop its NFTs, as many to a transaction as their gas allows.
import { TGAS } from "../amounts";
import { chunks } from "../batches";
import { signerOf, type Client } from "../client";
import { contractPlan, eventData, viewContract } from "../contract";
import { LinkdropError } from "../errors";
import { callAction, type Plan } from "../near/actions";
import type { Outcome } from "../near/outcome";
import { nullIfForgotten } from "../near/send";
import { reconcile, resumeStep, transact, writeOnly, type Journal } from "../near/transact";
import { ownedNfts } from "../tokens";
import { GAS_FOR_ONE_TRANSFER, notAccepted } from "./stock";
import type { Transfers } from "./token-gas";

/** Gas is bought before it is refunded, so more would need more NEAR in the funder's wallet than a quote asks for. */
const GAS_PER_TRANSACTION = 600n * TGAS;
/** The standard contracts hold back up to 46 TGas of a transfer's gas, however little they burn. */
const LEAST_GAS_PER_NFT = 60n * TGAS;
export const NFTS_PER_STORAGE_PAYMENT = 100;
const TRANSACTIONS_PER_APPROVAL = 20;
const IDS_PER_VIEW = 500;

export interface NftTransfer {
  dropId: string;
  msg: string;
  contractId: string;
  tokenIds: readonly string[];
  journal?: Journal;
  onSent?: (count: number) => void;
}

/** A batch is named after its first token. */
export const nftStep = (contractId: string, firstId: string | undefined) => `nfts ${contractId} ${firstId}`;

function arrivedIn(client: Client, { dropId, contractId }: NftTransfer, outcome: Outcome): string[] {
  const events = eventData(client, outcome, "stock_added");
  return events.flatMap(
    (event) => (event.drop_id === dropId && event.contract_id === contractId && event.token_ids) || [],
  );
}

async function settleEarlierRuns(client: Client, { contractId, tokenIds, journal }: NftTransfer): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const id of tokenIds) {
    const outcome = await resumeStep(client, { journal, step: nftStep(contractId, id) }).catch(nullIfForgotten);
    if (outcome) outcomes.push(outcome);
  }
  return outcomes;
}

/** That the contract owns a token proves nothing, since another drop may hold it. One that arrived may be claimed. */
async function alreadySent(client: Client, transfer: NftTransfer, earlier: Outcome[]): Promise<Set<string>> {
  const ofDrop = { drop_id: transfer.dropId, contract_id: transfer.contractId };
  const drop = await viewContract(client, "get_drop_information", { drop_id: transfer.dropId });
  const pool = drop.nft_asset_data.find(({ contract_id }) => contract_id === transfer.contractId);
  const ids = [...(pool?.token_ids ?? [])];
  for (let from_index = ids.length; from_index < (pool?.token_count ?? 0); from_index += IDS_PER_VIEW) {
    ids.push(
      ...(await viewContract(client, "get_nft_token_ids_for_drop", { ...ofDrop, from_index, limit: IDS_PER_VIEW })),
    );
  }
  const mayBeClaimed = drop.next_key_id > 0 ? earlier.flatMap((outcome) => arrivedIn(client, transfer, outcome)) : [];
  return new Set([...ids, ...mayBeClaimed]);
}

/** The contract takes each token's storage from the funder's balance as it arrives. */
function payForStorage(
  client: Client,
  { dropId, contractId, journal }: NftTransfer,
  group: string[],
  unsent: string[],
) {
  return reconcile(client, {
    journal,
    step: `nft storage ${contractId} ${group[0]}`,
    async plan() {
      const args = { drop_id: dropId, account_id: signerOf(client).accountId, nft_token_ids: unsent };
      const quote = await viewContract(client, "quote_keys", args);
      const deposit = BigInt(quote.nft_storage) - BigInt(quote.balance);
      return deposit > 0n ? contractPlan(client, "add_to_balance", {}, { deposit }) : null;
    },
  });
}

function batchPlan(client: Client, { msg, contractId }: NftTransfer, batch: string[], gas: bigint): Plan {
  const actions = batch.map((tokenId) => {
    const args = { receiver_id: client.contractId, token_id: tokenId, msg };
    return callAction({ method: "nft_transfer_call", args, gas, deposit: 1n });
  });
  return { receiverId: contractId, actions };
}

/** Gives the outcome even of a transaction that failed, since some of its tokens may have arrived. */
async function sendBatch(client: Client, transfer: NftTransfer, batch: string[], gas: bigint) {
  const { contractId, journal } = transfer;
  let failed: Outcome | undefined;
  return transact(client, {
    plan: batchPlan(client, transfer, batch, gas),
    journal: journal && writeOnly(journal),
    step: nftStep(contractId, batch[0]),
    explainFailure(failure, outcome) {
      failed = outcome;
      return failure;
    },
  }).catch((error: unknown) => failed ?? Promise.reject(error as Error));
}

/** A wallet takes all the batches in one approval, and may tell nothing of them, so the drop is asked what arrived. */
async function sendBatches(client: Client, transfer: NftTransfer, batches: string[][], gas: bigint) {
  const tokenIds = batches.flat();
  if (!client.wallet) {
    const outcome = await sendBatch(client, transfer, tokenIds, gas);
    return { outcomes: [outcome], arrived: arrivedIn(client, transfer, outcome) };
  }
  const inDrop = () => alreadySent(client, transfer, []).then((sent) => tokenIds.filter((id) => sent.has(id)));
  const plans = batches.map((batch) => batchPlan(client, transfer, batch, gas));
  const outcomes = await client.wallet.send(plans, async () => (await inDrop()).length === tokenIds.length);
  return { outcomes, arrived: await inDrop() };
}

async function requireOwned(client: Client, contractId: string, tokenIds: string[]): Promise<void> {
  const { accountId } = signerOf(client);
  const owned = await ownedNfts(client, { contractId, accountId, tokenIds });
  const tokenId = tokenIds.find((id) => !owned.includes(id));
  if (tokenId === undefined) return;
  const message = `${accountId} does not own the NFT ${JSON.stringify(tokenId)} of ${contractId}, and it is not in this drop.`;
  throw new LinkdropError("NotEnoughNfts", message, { contractId, tokenId });
}

const larger = (one: bigint, other: bigint) => (one > other ? one : other);

/**
 * Sends those of the tokens that the drop lacks. The first goes alone, and what it burns sizes the batches. After a
 * batch that fails, each token gets twice the gas. Gives a transaction that shows what a transfer burns.
 */
export async function sendNfts(client: Client, transfer: NftTransfer): Promise<Transfers | undefined> {
  const { contractId, tokenIds, onSent } = transfer;
  const earlier = await settleEarlierRuns(client, transfer);
  const sent = await alreadySent(client, transfer, earlier);
  onSent?.(tokenIds.filter((id) => sent.has(id)).length);

  let sample: Transfers | undefined;
  let gasEach = GAS_FOR_ONE_TRANSFER;
  let batchesAtOnce = 1;
  function learnFrom(outcome: Outcome): void {
    const count = arrivedIn(client, transfer, outcome).length;
    if (sample || count === 0 || outcome.receipts.some(({ failure }) => failure)) return;
    sample = { outcome, count };
    gasEach = larger(LEAST_GAS_PER_NFT, ((outcome.gasBurnt / BigInt(count)) * 5n) / 4n + 15n * TGAS);
  }
  earlier.forEach(learnFrom);

  for (const group of chunks(tokenIds, NFTS_PER_STORAGE_PAYMENT)) {
    const unsent = () => group.filter((id) => !sent.has(id));
    if (unsent().length > 0) await payForStorage(client, transfer, group, unsent());
    while (unsent().length > 0) {
      const goesAlone = gasEach >= GAS_FOR_ONE_TRANSFER;
      const batches = chunks(unsent(), goesAlone ? 1 : Number(GAS_PER_TRANSACTION / gasEach)).slice(0, batchesAtOnce);
      const gas = goesAlone ? GAS_FOR_ONE_TRANSFER : gasEach;
      const { outcomes, arrived } = await sendBatches(client, transfer, batches, gas);
      for (const id of arrived) sent.add(id);
      onSent?.(arrived.length);
      outcomes.forEach(learnFrom);
      if (client.wallet) batchesAtOnce = TRANSACTIONS_PER_APPROVAL;

      const left = batches.flat().filter((id) => !sent.has(id));
      if (left.length === 0) continue;
      await requireOwned(client, contractId, left);
      const fruitless = outcomes.find((outcome) => arrivedIn(client, transfer, outcome).length === 0) ?? outcomes[0];
      if (goesAlone && fruitless) {
        throw fruitless.failure ?? notAccepted(`the NFT ${JSON.stringify(left[0])}`, fruitless);
      }
      gasEach *= 2n;
    }
  }
  return sample;
}
