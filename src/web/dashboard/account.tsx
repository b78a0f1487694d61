// The connected wallet, which every screen shares.
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { untranslated } from "../languages/say";
import { Button } from "../ui/controls";
import { Icon } from "../ui/icon";
import { Notice } from "../ui/screen";
import { readDashboardConfig } from "./config";
import { JobState, useJob } from "./parts/job";
import { PLACES } from "./places";
import { connect, disconnect, type Funder, restore } from "./wallet";

const CHANGED = "linkdrop-funder-changed";

let current: Funder | null | undefined;

function setFunder(funder: Funder | null): void {
  current = funder;
  dispatchEvent(new Event(CHANGED));
}

restore().then(setFunder, () => setFunder(null));

/** Undefined until the last visit's wallet has been looked up. */
export function useFunder(): Funder | null | undefined {
  const [funder, show] = useState(current);
  useLayoutEffect(() => {
    const follow = () => show(current);
    addEventListener(CHANGED, follow);
    return () => removeEventListener(CHANGED, follow);
  }, []);
  return funder;
}

export function AccountBar({ isHome }: { isHome: boolean }) {
  const funder = useFunder();
  // The page forgets the wallet even if the wallet does not answer.
  function leave() {
    setFunder(null);
    disconnect().catch(() => undefined);
  }
  return (
    <nav class="bar" aria-label="Dashboard">
      {!isHome && <a href={PLACES.home}>All campaigns</a>}
      {funder && (
        <span class="account">
          <Icon name="wallet" />
          {untranslated(funder.accountId)}
          <Button kind="quiet" onClick={leave}>
            Disconnect
          </Button>
        </span>
      )}
    </nav>
  );
}

export function WalletPicker() {
  const { wallets } = readDashboardConfig();
  const job = useJob();
  const choose = (id: string) => job.run(async ({ signal }) => setFunder(await connect(id, { signal })));
  return (
    <div class="stack">
      {wallets.length === 0 && <Notice tone="warn" title="This site has no wallet" text="Its owner has to add one." />}
      <div class="buttons">
        {wallets.map(({ id, name, icon }) => (
          <Button key={id} onClick={() => choose(id)}>
            {icon ? <img class="icon" src={icon} alt="" /> : <Icon name="wallet" />}
            Connect {name}
          </Button>
        ))}
      </div>
      <JobState job={job} doing="Waiting for the wallet" failed="The wallet is not connected" canStop />
    </div>
  );
}

interface WithWalletProps {
  /** The only account that will do. */
  accountId?: string;
  children: (funder: Funder) => ComponentChildren;
}

/** Asks for a wallet in place of its children, until the right one is connected. */
export function WithWallet({ accountId, children }: WithWalletProps) {
  const funder = useFunder();
  if (funder === undefined) return null;
  if (funder && funder.accountId === (accountId ?? funder.accountId)) return <>{children(funder)}</>;
  const text = accountId && <>Only {untranslated(accountId)}, which funds this campaign, can do this.</>;
  return (
    <>
      <Notice tone={funder ? "warn" : "plain"} title={`Connect ${funder ? "another" : "your"} wallet`} text={text} />
      <WalletPicker />
    </>
  );
}
