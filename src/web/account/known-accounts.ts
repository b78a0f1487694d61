// The accounts that this browser has made or signed in to, so that another gift can go to one of them.
import type { SiteConfig } from "../config";
import { StoredValue } from "../storage";

const MOST_KNOWN = 3;

const stored = ({ network }: SiteConfig) =>
  new StoredValue<{ accountIds: string[] }>("localStorage", `linkdrop-accounts/1/${network}`, { accountIds: [] });

/** The latest first. */
export const knownAccounts = (config: SiteConfig): string[] => stored(config).read().accountIds;

export function rememberAccount(config: SiteConfig, accountId: string): void {
  const others = knownAccounts(config).filter((other) => other !== accountId);
  stored(config).change({ accountIds: [accountId, ...others].slice(0, MOST_KNOWN) });
}
