// Ways on from a result. None of them carries a secret.
import type { SiteConfig } from "../config";
import { say } from "../languages/say";
import { Button, LinkButton } from "../ui/controls";

interface AppLinkProps {
  config: SiteConfig;
  /** The link's own, which comes before the site's. */
  redirectUrl: string | null;
  accountId?: string;
}

export function AppLink({ config, redirectUrl, accountId }: AppLinkProps) {
  const address = redirectUrl ?? config.appUrl;
  if (address === null) return null;
  const app = new URL(address);
  if (accountId !== undefined) app.searchParams.set("accountId", accountId);
  return (
    <LinkButton href={app.href}>
      <span>{say("continueTo", { host: app.host })}</span>
    </LinkButton>
  );
}

export function ExplorerLink({ config: { explorerUrl }, accountId }: { config: SiteConfig; accountId: string }) {
  if (explorerUrl === null) return null;
  const { href, host } = new URL(explorerUrl.replaceAll("ACCOUNT_ID", accountId));
  return (
    <LinkButton kind="quiet" href={href} opensTab>
      <span>{say("explorer", { host })}</span>
    </LinkButton>
  );
}

/** Meteor imports a recovery phrase. It knows no local chain. */
export const MeteorLink = ({ config }: { config: SiteConfig }) =>
  config.network === "localnet" ? null : (
    <LinkButton kind="quiet" href="https://wallet.meteorwallet.app/" opensTab>
      {say("openWallet", { name: "Meteor" })}
    </LinkButton>
  );

/** Leads to the screen that takes a pasted link. */
export const AnotherLinkButton = () => (
  <Button kind="secondary" onClick={() => location.assign(location.origin + location.pathname)}>
    {say("anotherLink")}
  </Button>
);
