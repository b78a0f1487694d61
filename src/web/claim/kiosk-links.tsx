// The links that this browser has taken from kiosks. Their holder was never sent them, so this is the only copy.
import type { SiteConfig } from "../config";
import { timeText } from "../languages/format";
import { say } from "../languages/say";
import { StoredValue } from "../storage";
import { LinkButton } from "../ui/controls";

export interface KioskLink {
  /** The fragment that was scanned, which can finish a move that was interrupted. */
  scanned: string;
  scannedKey: string;
  /** `<contract>/<drop id>`. */
  kiosk: string;
  /** The key that the link moves to. */
  secretKey: string;
  scannedAt: number;
  state: "moving" | "moved" | "missed";
}

export const kioskLinks = ({ network }: SiteConfig) =>
  new StoredValue<{ links: KioskLink[] }>("localStorage", `linkdrop-kiosk-links/1/${network}`, { links: [] });

export const isFromKiosk = (config: SiteConfig, link: { secretKey: string }): boolean =>
  kioskLinks(config)
    .read()
    .links.some(({ secretKey }) => secretKey === link.secretKey);

export function KioskLinkButtons({ config }: { config: SiteConfig }) {
  const links = kioskLinks(config)
    .read()
    .links.filter(({ state }) => state !== "missed");
  if (links.length === 0) return null;
  return (
    <div class="actions">
      {links.map(({ scanned, scannedAt }) => (
        <LinkButton key={scanned} href={`#${scanned}`}>
          {say("giftScannedAt", { time: timeText(new Date(scannedAt)) })}
        </LinkButton>
      ))}
    </div>
  );
}
