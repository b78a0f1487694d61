import type { AssetData, DropInfo, KeyData } from "../../contract/wire/index";
import { signerOf, type Client } from "../client";
import { contractPlan, gasFor, undoneChange, viewContract } from "../contract";
import { LinkdropError } from "../errors";
import { reconcile, transact, type Journal } from "../near/transact";
import { describeDrop } from "./describe";
import { batchLinks } from "./link-data";
import { linksToStock, quoteDrop, quoteLinks, type DropQuote, type FundingParameters } from "./quote";
import { getDrop } from "./read";
import { isAnyLive, sendLinks, stepOf, type LinkHistory } from "./send-links";
import type { DropSpec, LinkSpec } from "./spec";
import { checkedNftIds, ftRefusal, ftTransferPlan, registerWithToken, sendNfts, stockFor } from "./stock";

export interface Progress<Stage extends string> {
  stage: Stage;
  done: number;
  total: number;
}

export interface AddLinksParameters extends Pick<FundingParameters, "stockForLinks" | "nftTokenIds"> {
  dropId: string;
  /** Store their secrets before this call. */
  links: readonly LinkSpec[];
  journal?: Journal;
  onProgress?: (progress: Progress<"drop" | "fts" | "nfts" | "links">) => void;
}

export interface CreateDropParameters extends AddLinksParameters {
  drop: DropSpec;
}

const CREATE_STEP = "create";

function counter({ onProgress }: AddLinksParameters, stage: "drop" | "fts" | "nfts" | "links", total: number) {
  let done = 0;
  if (total > 0) onProgress?.({ stage, done, total });
  return (more: number) => {
    done += more;
    onProgress?.({ stage, done, total });
  };
}

function refuseShortfall({ shortfalls: [shortfall] }: DropQuote): void {
  if (shortfall) throw shortfall;
}

/** What a drop gives away, in a form that does not depend on how the contract writes it. */
function giftsOf(assetData: AssetData[]): string {
  const gifts = assetData.map(({ uses, assets }) => {
    const named = assets.flatMap((asset) => {
      if (asset === null) return [];
      if (Array.isArray(asset)) return asset.map((call) => `${call.method_name} ${call.attached_deposit}`);
      if ("yoctonear" in asset) return asset.yoctonear === "0" ? [] : [asset.yoctonear];
      return ["nft_contract_id" in asset ? asset.nft_contract_id : `${asset.ft_contract_id} ${asset.ft_amount}`];
    });
    return [uses, named.sort()];
  });
  return JSON.stringify(gifts);
}

async function hasAnyStep(journal: Journal | undefined, steps: string[]): Promise<boolean> {
  for (const step of steps) if (await journal?.get(step)) return true;
  return false;
}

function planStock(assetData: AssetData[], parameters: AddLinksParameters) {
  const { fts, nfts } = stockFor(assetData, linksToStock(parameters));
  const named = [...nfts].map(([contractId, needed]) => ({
    contractId,
    tokenIds: checkedNftIds(parameters.nftTokenIds, contractId, needed),
  }));
  return { fts, nfts: named };
}

async function sendAllNfts(client: Client, nfts: ReturnType<typeof planStock>["nfts"], parameters: AddLinksParameters) {
  const onSent = counter(parameters, "nfts", nfts.flatMap(({ tokenIds }) => tokenIds).length);
  for (const nft of nfts)
    await sendNfts(client, { ...nft, dropId: parameters.dropId, journal: parameters.journal, onSent });
}

const addBatches = (client: Client, batches: KeyData[][], parameters: AddLinksParameters, history: LinkHistory) =>
  sendLinks(client, {
    dropId: parameters.dropId,
    journal: parameters.journal,
    batches,
    ...history,
    onAdded: counter(parameters, "links", parameters.links.length),
  });

/**
 * Creates a drop, sends it its tokens, and then adds its links, so no link exists before what it gives. It spends
 * nothing unless the funder has enough for all of it. Called again with the same parameters, it does what is left.
 */
export async function createDrop(client: Client, parameters: CreateDropParameters): Promise<DropInfo> {
  const { dropId, links, journal } = parameters;
  const { accountId } = signerOf(client);
  const wire = await describeDrop(client, parameters.drop);
  const batches = batchLinks(links, wire.asset_data);
  const stock = planStock(wire.asset_data, parameters);
  const readDrop = () => viewContract(client, "get_drop_information", { drop_id: dropId });

  const onCreated = counter(parameters, "drop", 1);
  await reconcile(client, {
    journal,
    step: CREATE_STEP,
    async plan() {
      if (await getDrop(client, { dropId })) return null;
      if (await hasAnyStep(journal, batches.map(stepOf))) {
        const message = `Drop ${dropId} was created and has since been closed, so it is not created again.`;
        throw new LinkdropError("UnknownDrop", message, { drop_id: dropId });
      }
      refuseShortfall(await quoteDrop(client, parameters));
      const args = { drop_id: dropId, key_data: [], ...wire };
      const { total } = await viewContract(client, "quote_drop", { ...args, account_id: accountId });
      return contractPlan(client, "create_drop", args, { gas: gasFor("createDrop"), deposit: BigInt(total) });
    },
    refusalOf: (outcome) => undoneChange(client, outcome),
  });
  const drop = await readDrop();
  if (drop.funder_id !== accountId || giftsOf(drop.asset_data) !== giftsOf(wire.asset_data)) {
    throw new LinkdropError("DropIdTaken", `A different drop has the id ${dropId}.`, { drop_id: dropId });
  }
  onCreated(1);

  // Until the first link exists, no claim can have taken from the stock, so the stock tells what is left to send.
  const isOpenToOthers = Boolean(wire.drop_config.sale ?? wire.drop_config.add_key_allowlist);
  if (drop.next_key_id === 0 || (isOpenToOthers && drop.claim_count === 0)) {
    const onSent = counter(parameters, "fts", stock.fts.size);
    for (const [contractId, amount] of stock.fts) {
      await registerWithToken(client, contractId, journal);
      await reconcile(client, {
        journal,
        step: `ft ${contractId}`,
        async plan() {
          const pool = (await readDrop()).ft_asset_data.find(({ contract_id }) => contract_id === contractId);
          const missing = amount - BigInt(pool?.balance_avail ?? 0);
          return missing > 0n ? ftTransferPlan(client, { dropId, contractId, amount: missing }) : null;
        },
        refusalOf: (outcome) => ftRefusal(client, { dropId, contractId, amount }, outcome),
      });
      onSent(1);
    }
    await sendAllNfts(client, stock.nfts, parameters);
  }

  const isJournalComplete = drop.next_key_id === 0 || (await hasAnyStep(journal, [CREATE_STEP]));
  await addBatches(client, batches, parameters, {
    isJournalComplete,
    finalCount: isOpenToOthers ? null : links.length,
  });
  return readDrop();
}

/**
 * Adds links to a drop: the funder's with the tokens that they give, anyone else's as a purchase in its sale.
 * Only with a journal is it safe to call again after an interruption.
 */
export async function addLinks(client: Client, parameters: AddLinksParameters): Promise<DropInfo> {
  const { dropId, links, journal } = parameters;
  const readDrop = () => viewContract(client, "get_drop_information", { drop_id: dropId });
  const drop = await readDrop();
  const batches = batchLinks(links, drop.asset_data);
  const stockForLinks = parameters.stockForLinks ?? (drop.funder_id === signerOf(client).accountId ? undefined : 0);
  const stock = planStock(drop.asset_data, { ...parameters, stockForLinks });

  const ftSteps = [...stock.fts.keys()].map((contractId) => `ft ${contractId}`);
  const nftSteps = stock.nfts.map(({ contractId, tokenIds }) => `nfts ${contractId} ${tokenIds[0]}`);
  const isStocked = await hasAnyStep(journal, batches.map(stepOf));
  if (!isStocked && !(await hasAnyStep(journal, [...ftSteps, ...nftSteps]))) {
    if (await isAnyLive(client, dropId, batches[0] ?? [])) {
      throw new LinkdropError("KeyInUse", `Some of these links are already in drop ${dropId}.`, { drop_id: dropId });
    }
    refuseShortfall(await quoteLinks(client, parameters));
  }
  if (!isStocked) {
    const onSent = counter(parameters, "fts", stock.fts.size);
    for (const [contractId, amount] of stock.fts) {
      const transfer = { dropId, contractId, amount };
      await registerWithToken(client, contractId, journal);
      await transact(client, {
        journal,
        step: `ft ${contractId}`,
        plan: ftTransferPlan(client, transfer),
        refusalOf: (outcome) => ftRefusal(client, transfer, outcome),
      });
      onSent(1);
    }
    await sendAllNfts(client, stock.nfts, parameters);
  }
  await addBatches(client, batches, parameters, { isJournalComplete: true, finalCount: null });
  return readDrop();
}
