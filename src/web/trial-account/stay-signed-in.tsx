// Keeping a trial account deletes the key that its app signed with. This gives the app another.
import type { ComponentChildren } from "preact";
import { keySigner } from "../../client/keys";
import { unlockerOf, type HeldAccount } from "../account/backup";
import { loadPhrases } from "../account/load-phrases";
import type { Session } from "../claim/session";
import { fetched } from "../fetched-code";
import { say } from "../languages/say";
import { Button } from "../ui/controls";
import { useTask } from "../ui/task";
import { signInUrl } from "./links";

interface StaySignedInProps {
  session: Session;
  account: HeldAccount;
  redirectUrl: string;
  appContractIds: string[];
  /** The plain way to the app, for when no key can be added. */
  children: ComponentChildren;
}

export function StaySignedIn({ session, account, redirectUrl, appContractIds, children }: StaySignedInProps) {
  const { accountId } = account;
  const [task, unlock] = [useTask(), unlockerOf(account)];
  if (!unlock) return <>{children}</>;
  async function signIn(phrase: string) {
    const [{ keyPairOfPhrase }, { addAppKeys }] = await Promise.all([
      loadPhrases(),
      fetched(import("../../client/trial/app-keys")),
    ]);
    const signer = keySigner({ accountId, secretKey: keyPairOfPhrase(phrase).secretKey });
    const secretKey = await addAppKeys({ ...session.client, signer }, appContractIds);
    location.assign(signInUrl(redirectUrl, accountId, secretKey));
  }
  return (
    <>
      <Button onClick={() => task.run((signal) => unlock(signal).then(signIn))} isBusy={task.isRunning}>
        <span>{say("staySignedIn", { host: new URL(redirectUrl).host })}</span>
      </Button>
      <p class="small centred">{say("staySignedInExplained")}</p>
      {task.failure}
      {task.failure && children}
    </>
  );
}
