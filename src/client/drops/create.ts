import type { AssetData, DropInfo, KeyData } from "../../contracts/linkdrop/wire/index";
import type { Client } from "../client";
import { contractPlan, gasFor, undoneChange, viewContract } from "../contract";
import { LinkdropError } from "../errors";
import type { Outcome } from "../near/outcome";
import { getBlock } from "../near/query";
import { nullIfForgotten } from "../near/send";
import { reconcile, resumeStep, transact, type Journal } from "../near/transact";
import { fundingOfLinks, fundingOfNewDrop, hasFeature, type Funding, type FundingParameters } from "./funding";
import { quoteMoreLinks, quoteNewDrop, type DropQuote } from "./quote";
import { getDrop, requireDrop } from "./read";
import { isAnyLive, sendLinks, stepOf, type LinkHistory } from "./send-links";
import { nftStep, sendNfts } from "./send-nfts";
import type { DropSpec, LinkSpec } from "./spec";
import { hasExpired } from "./status";
import { checkedNftIds, ftRefusal, ftTransferPlan, registerWithToken, type FtTransfer } from "./stock";
import { sizeLinks, type Transfers } from "./token-gas";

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

export const CREATE_STEP = "create";
/** A quote of more steps than this is worth reporting. */
const LONG_CHECK = 10;
const ftStep = (contractId: string) => `ft ${contractId}`;

function counter({ onProgress }: AddLinksParameters, stage: "drop" | "fts" | "nfts" | "links", total: number) {
  let done = 0;
  if (total > 0) onProgress?.({ stage, done, total });
  return (more: number) => {
    done += more;
    onProgress?.({ stage, done, total });
  };
}

function refuseShortfall({ shortfalls: [shortfall] }: Pick<DropQuote, "shortfalls">): void {
  if (shortfall) throw shortfall;
}

/** The contract takes links for a drop whose time has passed, though nobody could claim them. */
async function refuseExpired(client: Client, drop: DropInfo): Promise<void> {
  if (!drop.asset_data[0]?.config?.time?.end || !hasExpired(drop, 1, (await getBlock(client)).time)) return;
  const { drop_id } = drop;
  throw new LinkdropError("DropExpired", `Drop ${drop_id} has expired, so no links are added to it.`, { drop_id });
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

/** The signer pays, and the quote's progress counts towards the drop's, which ends only once the drop is there. */
const asFunding = <Parameters extends AddLinksParameters>(parameters: Parameters) => ({
  ...parameters,
  payerId: undefined,
  onChecked({ done, total }: { done: number; total: number }) {
    if (total > LONG_CHECK) parameters.onProgress?.({ stage: "drop", done, total: total + 1 });
  },
});

const nftsOf = ({ stock }: Funding, { nftTokenIds }: AddLinksParameters) =>
  [...stock.nfts].map(([contractId, needed]) => ({
    contractId,
    tokenIds: checkedNftIds(nftTokenIds, contractId, needed),
  }));

/** Sends the tokens, and sizes the links for what that burnt. `sendFt` gives null if nothing was left to send. */
async function stockDrop(
  client: Client,
  funding: Funding,
  parameters: AddLinksParameters,
  sendFt: (transfer: FtTransfer) => Promise<Outcome | null>,
): Promise<void> {
  const { dropId, journal } = parameters;
  // Naming the funder keeps the tokens from a stranger's drop that has taken the same id.
  const msg = hasFeature(funding.settings, "funder_in_msg") ? `${dropId}:${funding.funderId}` : dropId;
  const sent = new Map<string, Transfers>();
  const onFtSent = counter(parameters, "fts", funding.stock.fts.size);
  for (const [contractId, amount] of funding.stock.fts) {
    await registerWithToken(client, contractId, funding.fts.get(contractId), journal);
    const outcome =
      (await sendFt({ msg, contractId, amount })) ??
      (await resumeStep(client, { journal, step: ftStep(contractId) }).catch(nullIfForgotten));
    if (outcome && !outcome.failure) sent.set(contractId, { outcome, count: 1 });
    onFtSent(1);
  }
  const nfts = nftsOf(funding, parameters);
  const onSent = counter(parameters, "nfts", nfts.flatMap(({ tokenIds }) => tokenIds).length);
  for (const nft of nfts) {
    const transfers = await sendNfts(client, { ...nft, dropId, msg, journal, onSent });
    if (transfers) sent.set(nft.contractId, transfers);
  }
  await sizeLinks(client, funding, { dropId, journal, sent });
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
 * nothing unless the funder has enough for all that a quote asks. Called again with the same parameters, it does what is left.
 */
export async function createDrop(client: Client, parameters: CreateDropParameters): Promise<DropInfo> {
  const { dropId, links, journal } = parameters;
  const begun = await getDrop(client, { dropId });
  const funding = await fundingOfNewDrop(client, asFunding(parameters), begun);
  const { wire, batches, payerId: accountId } = funding;
  // Unnamed NFTs are refused before anything is spent.
  nftsOf(funding, parameters);
  const readDrop = () => requireDrop(client, { dropId });

  const onCreated = counter(parameters, "drop", 1);
  await reconcile(client, {
    journal,
    step: CREATE_STEP,
    async plan() {
      if (begun ?? (await getDrop(client, { dropId }))) return null;
      if (await hasAnyStep(journal, batches.map(stepOf))) {
        const message = `Drop ${dropId} was created and has since been closed, so it is not created again.`;
        throw new LinkdropError("UnknownDrop", message, { drop_id: dropId });
      }
      refuseShortfall(await quoteNewDrop(client, funding, asFunding(parameters)));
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
  if (begun && drop.next_key_id < links.length) await refuseExpired(client, drop);
  onCreated(1);

  // Until the first link exists, no claim can have taken from the stock, so the stock tells what is left to send.
  const isOpenToOthers = Boolean(wire.drop_config.sale ?? wire.drop_config.add_key_allowlist);
  if (drop.next_key_id === 0 || (isOpenToOthers && drop.claim_count === 0)) {
    await stockDrop(client, funding, parameters, (transfer) =>
      reconcile(client, {
        journal,
        step: ftStep(transfer.contractId),
        async plan() {
          const pool = (await readDrop()).ft_asset_data.find(({ contract_id }) => contract_id === transfer.contractId);
          const stock = BigInt(pool?.balance_avail ?? 0);
          // No nonce stops a wallet from sending an earlier request late, so the contract has to.
          const isGuarded = client.wallet && hasFeature(funding.settings, "stock_in_msg");
          const msg = isGuarded ? `${transfer.msg}:${stock}` : transfer.msg;
          const amount = transfer.amount - stock;
          return amount > 0n ? ftTransferPlan(client, { ...transfer, msg, amount }) : null;
        },
        refusalOf: (outcome) => ftRefusal(client, transfer, outcome),
      }),
    );
  }

  await addBatches(client, batches, parameters, { areFirst: true, finalCount: isOpenToOthers ? null : links.length });
  return readDrop();
}

/**
 * Adds links to a drop: the funder's with the tokens that they give, anyone else's as a purchase in its sale.
 * Only with a journal is it safe to call again after an interruption.
 */
export async function addLinks(client: Client, parameters: AddLinksParameters): Promise<DropInfo> {
  const { dropId, journal } = parameters;
  const readDrop = () => requireDrop(client, { dropId });
  const funding = await fundingOfLinks(client, await readDrop(), asFunding(parameters));
  const { batches } = funding;

  const ftSteps = [...funding.stock.fts.keys()].map(ftStep);
  const nftSteps = nftsOf(funding, parameters).map(({ contractId, tokenIds }) => nftStep(contractId, tokenIds[0]));
  const isStocked = await hasAnyStep(journal, batches.map(stepOf));
  if (!isStocked && !(await hasAnyStep(journal, [...ftSteps, ...nftSteps]))) {
    if (await isAnyLive(client, dropId, batches[0] ?? [])) {
      throw new LinkdropError("KeyInUse", `Some of these links are already in drop ${dropId}.`, { drop_id: dropId });
    }
    refuseShortfall(await quoteMoreLinks(client, funding, asFunding(parameters)));
  }
  if (!isStocked) {
    await stockDrop(client, funding, parameters, (transfer) =>
      transact(client, {
        journal,
        step: ftStep(transfer.contractId),
        plan: ftTransferPlan(client, transfer),
        refusalOf: (outcome) => ftRefusal(client, transfer, outcome),
      }),
    );
  }
  await addBatches(client, batches, parameters, { areFirst: false, finalCount: null });
  return readDrop();
}
