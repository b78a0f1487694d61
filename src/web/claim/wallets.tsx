import type { ComponentChildren } from "preact";
import type { LinkTerms } from "../../client";
import { WALLET_GAS } from "../../client/claims/terms";
import { formatLink } from "../../client/links";
import { sayTitled } from "../languages/say";
import { LinkButton } from "../ui/controls";
import { Screen } from "../ui/screen";
import type { Session } from "./session";

interface WalletLink {
  name: string;
  href: string;
}

/** Meteor attaches `WALLET_GAS` whatever a link needs, and the link's allowance has to buy it. */
const METEOR_ALLOWANCE = 10n ** 23n;

/** The wallets that could claim this link. None sends a password, knows a local chain, or replaces a poster's link. */
export function walletLinks({ config: { network }, link, poster }: Session, preview: LinkTerms): WalletLink[] {
  if (network === "localnet" || preview.needsPassword || poster) return [];
  const { contractId, secretKey } = link;
  const redirectUrl = link.redirectUrl ?? undefined;
  const suitsMeteor = preview.requiredGas <= WALLET_GAS && (preview.allowance ?? METEOR_ALLOWANCE) >= METEOR_ALLOWANCE;
  if (!suitsMeteor) return [];
  return [{ name: "Meteor", href: formatLink({ wallet: "meteor", network, contractId, secretKey, redirectUrl }) }];
}

export const WalletScreen = ({ wallets, children }: { wallets: WalletLink[]; children: ComponentChildren }) => (
  <Screen icon="link" {...sayTitled("openInWallet")}>
    <div class="actions">
      {wallets.map(({ name, href }) => (
        <LinkButton key={name} kind="secondary" href={href}>
          {name}
        </LinkButton>
      ))}
    </div>
    {children}
  </Screen>
);
