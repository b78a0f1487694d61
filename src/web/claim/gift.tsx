// Who a link is from, and how long it lasts.
import { useState } from "preact/hooks";
import type { LinkTerms } from "../../client";
import { giftNoteOf } from "../../client/drops/gift-note";
import type { SiteConfig } from "../config";
import { minutesAheadText, timeText } from "../languages/format";
import { say } from "../languages/say";
import { useImage } from "../ui/asset-row";
import { Icon } from "../ui/icon";
import { usePolling } from "../ui/polling";
import { pictureUrl } from "./nft-look";

const MINUTE_MS = 60_000;
const SOON_MINUTES = 60;
const CLOCK_POLL_MS = 10_000;

interface GiftCardProps {
  config: SiteConfig;
  terms: Pick<LinkTerms, "funderId" | "dropMetadata">;
}

/** Anyone can write any name in a note, so none is shown without the account that paid. */
export function GiftCard({ config, terms: { funderId, dropMetadata } }: GiftCardProps) {
  const { sender, message, picture } = giftNoteOf(dropMetadata) ?? {};
  const image = useImage(pictureUrl(config, picture));
  if (funderId === null) return null;
  const funder = <span class="small">{say("fundedBy", { account: funderId })}</span>;
  if (!sender && !message && !image) return <p class="centred funder">{funder}</p>;
  return (
    <figure class="gift">
      {image && <img alt={say("giftPicture")} {...image} />}
      {message && <blockquote dir="auto">{message}</blockquote>}
      <figcaption>
        {sender && <strong>{say("fromSender", { sender })}</strong>}
        {funder}
      </figcaption>
    </figure>
  );
}

/** Counts down the last hour. After that only the chain can say that it is over, so it calls `onPassed` to ask. */
export function Deadline({ expiresAt, onPassed }: { expiresAt: Date; onPassed: () => Promise<void> }) {
  const [now, setNow] = useState(Date.now);
  usePolling(async () => (Date.now() > expiresAt.getTime() ? onPassed() : setNow(Date.now())), CLOCK_POLL_MS);
  const minutes = Math.max(1, Math.floor((expiresAt.getTime() - now) / MINUTE_MS));
  const isSoon = minutes < SOON_MINUTES;
  return (
    <p class={`deadline ${isSoon ? "warn" : "plain"}`}>
      <Icon name="clock" />
      {isSoon ? say("expiresSoon", { when: minutesAheadText(minutes) }) : say("claimBy", { time: timeText(expiresAt) })}
    </p>
  );
}
