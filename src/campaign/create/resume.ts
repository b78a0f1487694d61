// An unfinished campaign file may be an old copy, whose links have since been handed out, claimed and refunded. A
// closed drop leaves no trace in the contract, so one rule keeps those links dead: a drop's id and secrets go on chain
// only if that is provably their first time. Any other missing drop gets new ones.
import { type Client, type DropInfo, getBlock, getDrop, type Journal, newCrowdSeed } from "../../client";
import { mapLimited, VIEWS_AT_ONCE } from "../../client/batches";
import { undoneChange } from "../../client/contract";
import { CREATE_STEP } from "../../client/drops/create";
import { signerOf } from "../../client/client";
import { getAccessKey } from "../../client/near/query";
import { isForgotten, nullIfForgotten } from "../../client/near/send";
import type { SignedTransaction } from "../../client/near/sign";
import { resumeStep } from "../../client/near/transact";
import { type Campaign, type CampaignDrop, type CampaignLink, deadlineOf, linksByDrop } from "../campaign";
import { CampaignError } from "../errors";
import type { JobJournal } from "../journal";
import { type OpenCampaign, saveCampaign } from "../open";
import { yieldToEvents } from "../progress";
import { newDropIdFor, newKeyFor } from "../secrets";
import type { CampaignWarning } from "../warnings";
import { counted } from "../words";

/** A new access key's nonce is a multiple of this. */
const NONCES_PER_BLOCK = 1_000_000n;
const KEYS_AT_ONCE = 50;

export interface ResumeOptions {
  /** The secrets were made in this very store, which has never been replaced by a copy. */
  isOriginal?: boolean;
  /** Awaited once new secrets are stored, and before anything is paid for them. */
  onSecretsRenewed?: (open: OpenCampaign) => Promise<void>;
}

interface Part {
  drop: CampaignDrop;
  links: CampaignLink[];
  onChain: DropInfo | null;
}

const lacksLinks = ({ links, onChain }: Part) => (onChain?.next_key_id ?? 0) < links.length;

function oldCopyError({ store }: OpenCampaign, reason: string): CampaignError {
  const file = store.campaignFile.name;
  const message = `${file} is not funded again, or links that were claimed could pay twice: ${reason}.`;
  return new CampaignError("CampaignRefunded", message, { reason: "OldCopy", file });
}

/** Refuses an unfinished campaign that has expired, or whose drops show that it went on without this file. It only reads. */
export async function checkUnfinished(client: Client, open: OpenCampaign): Promise<Part[]> {
  const { store, campaign } = open;
  const parts = await mapLimited(linksByDrop(campaign), VIEWS_AT_ONCE, async (part) => ({
    ...part,
    onChain: await getDrop(client, { dropId: part.drop.id }),
  }));
  const existing = parts.flatMap(({ onChain }) => onChain ?? []);
  const isPaidFor = !parts.some(lacksLinks);
  const hasNoUse = !isPaidFor || existing.every(({ key_count }) => key_count === 0);
  if (hasNoUse && existing.some(({ deleted_key_count }) => deleted_key_count > 0)) {
    throw oldCopyError(open, "its links were refunded through another copy of it");
  }
  // Drops are funded in order, and no link is handed out before the last.
  const lastBegun = parts.findLastIndex(({ drop, onChain }) => onChain ?? drop.id === campaign.creation?.dropId);
  const hasGap = parts.some(({ onChain }, index) => !onChain && index < lastBegun);
  const wasInUse = existing.some(({ claim_count, drop_config }) => claim_count > 0 && !drop_config?.sale);
  if (hasGap || (wasInUse && existing.length < parts.length)) {
    throw oldCopyError(open, "another copy of it went further, and one of its drops has been closed since");
  }

  const [deadline] = parts.filter(lacksLinks).flatMap(({ drop }) => deadlineOf(drop) ?? []);
  if (deadline && deadline < (await getBlock(client)).time) {
    const file = store.campaignFile.name;
    const message = `The links of ${file} expired at ${deadline.toISOString()}, so no more of them are paid for.`;
    throw new CampaignError("CampaignExpired", message, { file });
  }
  return parts;
}

async function nonceOf(client: Client, { signerId, publicKey }: SignedTransaction): Promise<bigint | undefined> {
  return (await getAccessKey(client, { accountId: signerId, publicKey }))?.nonce;
}

/** A drop's journal. The transaction that creates it also goes in the campaign file, which is often copied alone. */
export function journalOfDrop(client: Client, open: OpenCampaign, journal: JobJournal, dropId: string): Journal {
  const part = journal.part(dropId);
  return {
    get: (step) => part.get(step),
    async set(step, transaction) {
      if (step === CREATE_STEP) {
        open.campaign.creation = { dropId, transaction, nonceBefore: `${(await nonceOf(client, transaction)) ?? 0}` };
        await saveCampaign(open);
      }
      await part.set(step, transaction);
    },
  };
}

/** Settles the saved creation of a drop that was missing. A transaction runs only once, so if it runs now, it is the first. */
async function createsNow(client: Client, open: OpenCampaign, journal: Journal, dropId: string): Promise<boolean> {
  const { creation } = open.campaign;
  if (creation?.dropId === dropId) {
    // What the key has signed with a lower nonce since then could be another copy's whole campaign.
    const nonce = await nonceOf(client, creation.transaction);
    if (nonce !== undefined && nonce > BigInt(creation.nonceBefore) && nonce < BigInt(creation.transaction.nonce))
      return false;
  }
  const outcome = await resumeStep(client, { journal, step: CREATE_STEP }).catch((error: unknown) => {
    if (!isForgotten(error)) throw error;
    return "forgotten" as const;
  });
  if (await getDrop(client, { dropId })) return true;
  if (outcome === "forgotten") {
    throw oldCopyError(open, `drop ${dropId} is not on the chain, and the node no longer shows whether it ever was`);
  }
  if (outcome === null || outcome.failure || undoneChange(client, outcome)) return false;
  throw oldCopyError(open, `drop ${dropId} was funded and has been closed since`);
}

/** Settles what comes before a drop, such as a POAP series. If the key has signed nothing since, no drop followed. */
async function stoppedAtSetUp(client: Client, journal: Journal, steps: string[]): Promise<boolean> {
  let last: SignedTransaction | undefined;
  for (const step of steps) {
    await resumeStep(client, { journal, step }).catch(nullIfForgotten);
    last = await journal.get(step);
  }
  return last?.publicKey === signerOf(client).publicKey && (await nonceOf(client, last)) === BigInt(last.nonce);
}

/** The first release recorded too little for proof. Its files keep their secrets where nothing hints at an earlier run. */
async function isUntouchedOldFile(client: Client, { drops }: Campaign, drop: CampaignDrop): Promise<boolean> {
  if (drop.searched) return false;
  if (drop !== drops[0]) return true;
  const key = await getAccessKey(client, signerOf(client));
  return key !== null && key.nonce % NONCES_PER_BLOCK === 0n;
}

async function isFirstTime(client: Client, open: OpenCampaign, journal: JobJournal, drop: CampaignDrop) {
  const { campaign } = open;
  const ofDrop = journalOfDrop(client, open, journal, drop.id);
  const saved = campaign.creation?.dropId === drop.id ? campaign.creation.transaction : await ofDrop.get(CREATE_STEP);
  if (saved) return createsNow(client, open, { ...ofDrop, get: () => saved }, drop.id);
  return (await stoppedAtSetUp(client, ofDrop, journal.stepsOf(drop.id))) || isUntouchedOldFile(client, campaign, drop);
}

/** Makes an interrupted campaign safe to fund, or refuses it. */
export async function prepareResume(
  client: Client,
  open: OpenCampaign,
  journal: JobJournal,
  { isOriginal, onSecretsRenewed }: ResumeOptions,
): Promise<CampaignWarning[]> {
  const parts = await checkUnfinished(client, open);
  // The original has signed no creation, and a copy from before one would have taken new secrets.
  if (isOriginal && !open.campaign.creation) return [];
  const missing = parts.filter(({ onChain }) => !onChain);
  const [next, previous] = [missing[0], parts.findLast(({ onChain }) => onChain)];
  // While a drop lacks links, no copy can have got beyond it.
  if (!next || (previous && lacksLinks(previous)) || (await isFirstTime(client, open, journal, next.drop))) return [];

  const { campaign } = open;
  campaign.seed &&= newCrowdSeed();
  const links = missing.flatMap((part) => part.links);
  for (const [index, link] of links.entries()) {
    if (index % KEYS_AT_ONCE === 0) await yieldToEvents();
    Object.assign(link, newKeyFor(campaign, index));
  }
  const { height } = await getBlock(client);
  for (const { drop } of missing) Object.assign(drop, { id: newDropIdFor(campaign), searched: { height, claims: 0 } });
  await saveCampaign(open);
  await onSecretsRenewed?.(open);
  const message = `${counted(links.length, "unfunded link")} got new secrets, in case a copy of this file has used the old ones.`;
  return [{ code: "SecretsRenewed", message }];
}
