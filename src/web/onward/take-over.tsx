// Hands an account to a wallet.
import { PhraseOnRequest, unlockerOf, type HeldAccount } from "../account/backup";
import { loadPhrases } from "../account/load-phrases";
import type { SiteConfig } from "../config";
import { say, sayTitle, sayTitled } from "../languages/say";
import { BackButton, Button } from "../ui/controls";
import { Screen } from "../ui/screen";
import { useTask } from "../ui/task";
import { MeteorLink } from "./links";

const INTEAR_HOST = "wallet.intear.tech";

/** Intear tells the network from the name alone. */
const suitsIntear = ({ network }: SiteConfig, accountId: string) =>
  network === (accountId.endsWith(".testnet") ? "testnet" : "mainnet");

export const TakeOverButton = ({ isFirst, onClick }: { isFirst: boolean; onClick: () => void }) => (
  <Button kind={isFirst ? "primary" : "secondary"} onClick={onClick}>
    {sayTitle("takeOver")}
  </Button>
);

interface TakeOverProps {
  config: SiteConfig;
  account: HeldAccount;
  onBack: () => void;
}

export function TakeOverScreen({ config, account, onBack }: TakeOverProps) {
  const { accountId } = account;
  const [task, unlock] = [useTask(), unlockerOf(account)];
  /** The address is made only now, so no link on the page ever holds the key. */
  async function sendKey(phrase: string) {
    const { secretKey } = (await loadPhrases()).keyPairOfPhrase(phrase);
    location.assign(`https://${INTEAR_HOST}/auto-import-secret-key#${accountId}/${secretKey}`);
  }
  return (
    <Screen icon="wallet" {...sayTitled("takeOver", { account: accountId })}>
      {unlock && suitsIntear(config, accountId) && (
        <div class="actions">
          {task.failure}
          <Button onClick={() => task.run((signal) => unlock(signal).then(sendKey))}>
            <span>{say("sendKeyTo", { host: INTEAR_HOST })}</span>
          </Button>
          <p class="small centred">{say("sendKeyWarning")}</p>
        </div>
      )}
      <div class="panel">
        <p class="small">{say("importPhrase")}</p>
        <PhraseOnRequest {...account} />
        <MeteorLink config={config} />
      </div>
      <BackButton onClick={onBack} />
    </Screen>
  );
}
