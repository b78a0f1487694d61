// Coming back with a passkey alone.
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { isLinkdropError } from "../../client/errors";
import { recheckIfMissing } from "../../client/near/freshness";
import { getAccessKey, getAccount } from "../../client/near/query";
import { connect, type SiteConfig } from "../config";
import { say } from "../languages/say";
import { Button } from "../ui/controls";
import { Icon } from "../ui/icon";
import { useTask } from "../ui/task";
import { rememberAccount } from "./known-accounts";
import { canUsePasskeys, notOwner, signInWithPasskey, type SignIn } from "./passkey";

export interface OwnAccount extends SignIn {
  accountId: string;
  /** Null if the network could not be asked, in which case the key is not confirmed either. */
  balance: bigint | null;
}

/** The phrase is worth having even while the network is down, so an outage is no failure. */
export async function findOwnAccount(config: SiteConfig, signal: AbortSignal): Promise<OwnAccount> {
  const { accountId, phrase, passkey } = await signInWithPasskey(null, signal);
  if (accountId === null) throw notOwner();
  const client = connect(config, accountId);
  try {
    const key = await recheckIfMissing(client, () => getAccessKey(client, { accountId, publicKey: passkey.publicKey }));
    if (key?.limits !== null) throw notOwner();
    rememberAccount(config, accountId);
    return { accountId, phrase, passkey, balance: (await getAccount(client, { accountId }))?.balance ?? null };
  } catch (error) {
    if (!isLinkdropError(error, "NetworkUnavailable", "RpcRefused")) throw error;
    return { accountId, phrase, passkey, balance: null };
  }
}

/** Puts an account's screen in place of whatever the page shows. */
export const ShowAccount = createContext<(account: OwnAccount) => void>(() => undefined);

export function SignInButton({ config }: { config: SiteConfig }) {
  const [show, task] = [useContext(ShowAccount), useTask()];
  if (!canUsePasskeys()) return null;
  const signIn = () => task.run((signal) => findOwnAccount(config, signal).then(show));
  return (
    <>
      {task.failure}
      <Button kind="secondary" onClick={signIn} isBusy={task.isRunning}>
        <Icon name="fingerprint" />
        {say("signIn")}
      </Button>
    </>
  );
}
