import type { SiteConfig } from "../config";
import { nearText } from "../languages/format";
import { say, sayTitled, untranslated } from "../languages/say";
import { AppLink, ExplorerLink } from "../onward/links";
import { TakeOverButton } from "../onward/take-over";
import { AssetRow } from "../ui/asset-row";
import { Notice, Screen } from "../ui/screen";
import { PasskeyBackup } from "./backup";
import type { OwnAccount } from "./sign-in";

interface AccountScreenProps {
  config: SiteConfig;
  account: OwnAccount;
  redirectUrl: string | null;
  onTakeOver: () => void;
}

/** For a visitor who has signed in with a passkey. */
export function AccountScreen({ config, account, redirectUrl, onTakeOver }: AccountScreenProps) {
  const { accountId, balance } = account;
  return (
    <Screen icon="person" title={say("signedIn")} text={<strong>{untranslated(accountId)}</strong>}>
      {balance === null ? (
        <Notice tone="warn" title={sayTitled("offline").title} text={say("notChecked")} />
      ) : (
        <ul class="assets">
          <AssetRow kind="near" title={untranslated(nearText(balance))} />
        </ul>
      )}
      <div class="actions">
        <AppLink {...{ config, redirectUrl, accountId }} />
        <TakeOverButton isFirst={!(redirectUrl ?? config.appUrl)} onClick={onTakeOver} />
        <ExplorerLink {...{ config, accountId }} />
      </div>
      <PasskeyBackup {...account} />
    </Screen>
  );
}
