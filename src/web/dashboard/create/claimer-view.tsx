// The first link's gift, drawn by the claim page's own components before the link exists.
import type { Campaign, Cost } from "../../../campaign";
import { deadlineOf } from "../../../campaign/campaign";
import { type EventSpec, parseNear, parseTokenAmount } from "../../../client";
import { Deadline, GiftCard } from "../../claim/gift";
import { ItemList } from "../../claim/item-list";
import { type Item, offeredItems } from "../../claim/items";
import { readNftLook } from "../../claim/nft-look";
import { say, sayTitled } from "../../languages/say";
import { Icon } from "../../ui/icon";
import { Notice } from "../../ui/screen";
import { useLoaded } from "../../ui/task";
import { readDashboardConfig } from "../config";
import { Failure, ProgressBar } from "../parts/job";
import { readingClient } from "../reading-client";

const eventOf = ({ details }: Campaign) => details?.event as EventSpec | undefined;

async function firstItems(campaign: Campaign, cost: Cost): Promise<Item[]> {
  const [link, event] = [campaign.links[0], eventOf(campaign)];
  const { spec, nftTokenIds = {} } = campaign.drops[link?.drop ?? 0] ?? {};
  const { near = "0 NEAR", nearOnlyForNewAccounts = false, fts = [], nfts = [] } = spec?.uses?.at(-1) ?? spec ?? {};
  const items = await offeredItems(readingClient(readDashboardConfig()), {
    near: parseNear(near) + parseNear(link?.extraNear ?? "0 NEAR"),
    nearOnlyForNewAccounts,
    fts: fts.map(({ contractId, amount }) => {
      const token = cost.fts.find((ft) => ft.contractId === contractId)?.metadata ?? null;
      const extra = link?.extraFts?.find((ft) => ft.contractId === contractId)?.amount ?? "0 units";
      return { contractId, amount: parseTokenAmount(amount, token) + parseTokenAmount(extra, token) };
    }),
    nfts: nfts.map(({ contractId }) => ({ contractId, tokenId: nftTokenIds[contractId]?.[0] ?? "" })),
    nftsMayDiffer: Object.values(nftTokenIds).some((ids) => ids.length > 1),
    calls: [],
    dropId: null,
  });
  if (!event) return items;
  const { contractId, title = event.name, ...metadata } = event.poap;
  return [...items, { kind: "nft", contractId, tokenId: null, ...readNftLook({ title, ...metadata }) }];
}

export function ClaimerView({ campaign, cost }: { campaign: Campaign; cost: Cost }) {
  const config = readDashboardConfig();
  const { module: items, error } = useLoaded(() => firstItems(campaign, cost));
  const [link, event] = [campaign.links[0], eventOf(campaign)];
  const drop = campaign.drops[link?.drop ?? 0];
  const expiresAt = drop && deadlineOf(drop);
  const { title, text } = event
    ? sayTitled("admitted", { event: event.name })
    : { title: say("gift"), text: say("claimingIsFree") };
  return (
    <>
      <div class="phone">
        <div class="card">
          <div class="heading">
            <span class="emblem good">
              <Icon name="gift" />
            </span>
            <h3>{title}</h3>
            <p>{text}</p>
          </div>
          <GiftCard
            config={config}
            terms={{ funderId: campaign.funderId, dropMetadata: drop?.spec.metadata ?? null }}
          />
          {items && <ItemList config={config} items={items} />}
          {!items && error === undefined && <ProgressBar doing="Reading the gift" />}
          {error !== undefined && <Failure title="The gift cannot be shown" error={error} />}
          {link?.recipientId && <Notice tone="plain" {...sayTitled("reserved", { account: link.recipientId })} />}
          {expiresAt && <Deadline expiresAt={expiresAt} onPassed={async () => undefined} />}
        </div>
      </div>
      {event && <p class="small">Until the door has scanned it, the link shows a ticket with a QR code.</p>}
    </>
  );
}
