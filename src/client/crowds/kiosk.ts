// A kiosk shows its links in order. One that has left its first key is taken, whether it was moved, claimed or refunded.
import { LIMITS } from "../../contracts/linkdrop/wire/index";
import { YOCTO_TO_BUY_GAS } from "../amounts";
import { readTerms, type LinkTerms } from "../claims/terms";
import type { Client } from "../client";
import { getDropSummary, mapKeyInfos } from "../drops/read";
import { nullOn } from "../errors";
import { formatLink, FROM_KIOSK, pageBeside } from "../links";
import { catchUp, requireHeight } from "../near/freshness";
import { getAccessKey } from "../near/query";
import { crowdDropId, crowdKey, formatCrowdCode, type CrowdCode } from "./code";

/** The address for the kiosk's own screen. `page` is the claim page's. */
export const kioskUrl = ({ page, ...kiosk }: CrowdCode & { page: string }): string =>
  formatCrowdCode("kiosk", { ...kiosk, page: pageBeside(page, "kiosk.html") });

/** What the kiosk shows as a QR code. It holds that one link, and nothing of the seed. */
export function kioskLinkUrl({ contractId, seed, redirectUrl }: CrowdCode, page: string, number: number): string {
  const { secretKey } = crowdKey(seed, number);
  const template = `${page}#${FROM_KIOSK}CONTRACT_ID/SECRET_KEY`;
  return formatLink({ template, contractId, secretKey, redirectUrl: redirectUrl ?? undefined });
}

export interface KioskView {
  /** The link to show. Those before it are taken, so a later `watchKiosk` can start from it. */
  number: number;
  /** It counts that link too. At 0 there is nothing to show. */
  left: number;
  /** What the links give and whether they can be claimed now, as last read. */
  terms: LinkTerms | null;
}

const LINKS_WATCHED = 10;
const LOOKS_PER_SURVEY = 30;

const range = (first: number, count: number, last: number) =>
  Array.from({ length: Math.max(0, Math.min(count, last - first + 1)) }, (_, index) => first + index);

/**
 * Gives a function that looks at the chain and says what to show, or null while it is still passing taken links. A look
 * makes one request, and every 30th makes four more.
 */
export function watchKiosk(base: Client, { contractId, seed }: CrowdCode, from = 1): () => Promise<KioskView | null> {
  const [client, dropId] = [{ ...base, contractId }, crowdDropId(seed)];
  /** Links beyond `number` that have gone out of turn. */
  const taken = new Set<number>();
  let [number, looks, sweptTo, watched] = [from, 0, 0, LINKS_WATCHED];
  let total: number | undefined;
  let liveCount = 0;
  let terms: LinkTerms | null = null;

  async function readDrop(): Promise<number> {
    // A node that is behind would show new links as missing, and they would be passed over for good.
    if (total === undefined) await catchUp(client);
    const drop = await getDropSummary(client, { dropId });
    if (total === undefined) requireHeight(client);
    liveCount = drop && !drop.closing ? drop.key_count : 0;
    return drop?.next_key_id ?? 0;
  }

  async function noteTaken(numbers: number[]): Promise<void> {
    const keys = numbers.map((each) => crowdKey(seed, each).publicKey);
    const areFree = await mapKeyInfos(client, keys, (info) => info?.drop_id === dropId && info.uses_remaining > 0);
    for (const [index, each] of numbers.entries()) if (!areFree[index]) taken.add(each);
  }

  /** Failed transactions can burn a link's gas. Nobody could take that link, and the kiosk would show it for ever. */
  async function inspectShown(): Promise<void> {
    const { publicKey } = crowdKey(seed, number);
    const key = await getAccessKey(client, { accountId: contractId, publicKey });
    const read = key && (await readTerms(client, publicKey).catch(nullOn("UnknownKey")));
    if (!read || read.usesLeft === 0 || read.refusal?.code === "LinkBusy") return;
    terms = read;
    if (!read.move || (key.limits?.allowance ?? 0n) < read.move.requiredGas * YOCTO_TO_BUY_GAS) taken.add(number);
  }

  return async function look() {
    const isSurvey = looks % LOOKS_PER_SURVEY === 0;
    if (isSurvey || total === undefined) total = await readDrop();
    if (liveCount > 0) {
      const numbers = range(number, watched, total);
      await noteTaken(numbers);
      while (taken.delete(number)) number++;
      const isPassing = number <= total && !numbers.includes(number);
      watched = isPassing ? LIMITS.keysPerCall : LINKS_WATCHED;
      if (isPassing) {
        looks = 1;
        return null;
      }
      if (number <= total && (isSurvey || !terms)) {
        const start = sweptTo < total ? Math.max(sweptTo + 1, number + 1) : number + 1;
        await noteTaken(range(start, LIMITS.keysPerCall, total));
        sweptTo = start + LIMITS.keysPerCall - 1;
        await inspectShown();
        while (taken.delete(number)) number++;
      }
    }
    looks++;
    return { number, left: Math.max(0, Math.min(liveCount, total - number + 1 - taken.size)), terms };
  };
}
