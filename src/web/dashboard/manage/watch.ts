// Follows a campaign's claims. It asks for its drops' counts, and reads the links again only when those have changed.
import { useEffect, useState } from "preact/hooks";
import {
  type Campaign,
  type CampaignStatus,
  type CampaignStore,
  getStatus,
  openCampaign,
  type Stage,
} from "../../../campaign";
import { type Client, type DropInfo, listDrops, type Progress } from "../../../client";
import { getDropSummary } from "../../../client/drops/read";
import { usePolling } from "../../ui/polling";
import { readDashboardConfig } from "../config";
import { readingClient } from "../reading-client";
import { Ration } from "./ration";
import { noteSighting, type Sighting } from "./sightings";

/** Counts and links get ten requests a minute each. The strictest public node allows thirty. */
const REQUEST_GAP_MS = 6000;
const SAVED_UP_REQUESTS = 8;
const TICK_MS = 1000;

interface Seen {
  /** The campaign that `status` is of, which has the claimers that were found. */
  campaign?: Campaign;
  status?: CampaignStatus;
  sightings?: Sighting[];
  /** The counts have changed since the links were read. */
  isBehind?: boolean;
  /** Only a reading that someone waits for is shown. */
  reading?: { progress?: Progress<Stage> };
  error?: unknown;
}

export interface Watch extends Seen {
  /** Reads the links as soon as the campaign is on screen, whatever the ration. */
  refresh(options?: { findClaimers: true }): void;
}

async function dropsOf(client: Client, { drops, funderId }: Campaign): Promise<(DropInfo | null | undefined)[]> {
  if (drops.length === 1) return Promise.all(drops.map(({ id }) => getDropSummary(client, { dropId: id })));
  const listed = new Map<string, DropInfo>();
  for await (const drop of listDrops(client, { funderId })) listed.set(drop.drop_id, drop);
  return drops.map(({ id }) => listed.get(id));
}

function startWatching(store: CampaignStore, show: (seen: Seen) => void) {
  const config = readDashboardConfig();
  const historyUrl = config.historyUrl ?? undefined;
  const client = readingClient(config);
  const [forCounts, forLinks] = [new Ration(REQUEST_GAP_MS), new Ration(REQUEST_GAP_MS, SAVED_UP_REQUESTS)];
  const rationed = (ration: Ration): Client => ({
    ...client,
    fetch(url, init) {
      ration.spend();
      return fetch(url, init);
    },
  });
  let campaign: Campaign | undefined;
  let [counts, countsRead] = ["", ""];
  let asked: { findClaimers?: true } | undefined;
  let isRunning = false;

  async function readCounts() {
    const { drops } = (campaign ??= (await openCampaign(store)).campaign);
    const found = await dropsOf(rationed(forCounts), campaign);
    const claims = found.reduce((sum, drop, index) => sum + (drop?.claim_count ?? drops[index]?.finalClaims ?? 0), 0);
    counts =
      found.map((drop) => drop && [drop.claim_count, drop.key_count, drop.deleted_key_count]).join(";") || "closed";
    show({ sightings: noteSighting(store.campaignFile.name, claims), isBehind: counts !== countsRead });
  }

  async function readLinks(request?: { findClaimers?: true }) {
    const open = await openCampaign(store);
    const status = await getStatus(rationed(forLinks), open, {
      // Without a history service, finding one claimer takes some twenty requests.
      claimers: historyUrl || request?.findClaimers ? "quick" : "none",
      historyUrl,
      onProgress: request && ((progress) => show({ reading: { progress } })),
    });
    [campaign, countsRead] = [open.campaign, counts];
    show({ campaign, status, isBehind: false });
  }

  async function tick() {
    const request = asked;
    if (isRunning || !(request || forCounts.isFree())) return;
    [isRunning, asked] = [true, undefined];
    try {
      if (request) show({ reading: {} });
      await readCounts();
      if (request || (counts !== countsRead && forLinks.isFree())) await readLinks(request);
      show({ reading: undefined, error: undefined });
    } catch (error) {
      show({ reading: undefined, error });
    }
    isRunning = false;
  }
  return { tick, ask: (request = {}) => void (asked = request) };
}

export function useWatch(store: CampaignStore, isOnScreen: boolean): Watch {
  const [seen, setSeen] = useState<Seen>({});
  const [watcher] = useState(() => startWatching(store, (more) => setSeen((earlier) => ({ ...earlier, ...more }))));
  const tick = async () => isOnScreen && watcher.tick();
  usePolling(tick, TICK_MS);
  useEffect(() => void tick(), [isOnScreen]);
  return {
    ...seen,
    refresh(options) {
      watcher.ask(options);
      void tick();
    },
  };
}
