// The phrase of an account that exists. A passkey's is never stored, so showing it takes a sign-in.
import { useState } from "preact/hooks";
import { say, sayTitled } from "../languages/say";
import { Button } from "../ui/controls";
import { useTask } from "../ui/task";
import { phraseOfPasskey, type Passkey } from "./passkey";
import { PhraseWords } from "./phrase-words";

/** An account, and what this page has of its key. */
export interface HeldAccount {
  accountId: string;
  phrase: string | null;
  passkey?: Passkey;
}

/** Null if the phrase has been erased and there is no passkey. */
export function unlockerOf({ phrase, passkey }: HeldAccount): ((signal: AbortSignal) => Promise<string>) | null {
  if (phrase !== null) return async () => phrase;
  return passkey ? (signal) => phraseOfPasskey(passkey, signal) : null;
}

export function PhraseOnRequest(account: HeldAccount) {
  const [phrase, setPhrase] = useState<string | null>(null);
  const [task, unlock] = [useTask(), unlockerOf(account)];
  if (phrase !== null) return <PhraseWords accountId={account.accountId} phrase={phrase} takesFocus />;
  if (!unlock) return null;
  return (
    <>
      {task.failure}
      <Button kind="secondary" onClick={() => task.run((signal) => unlock(signal).then(setPhrase))}>
        {say("showPhrase")}
      </Button>
    </>
  );
}

export function PasskeyBackup(account: HeldAccount & { passkey: Passkey }) {
  const { title, text } = sayTitled("backUp", { host: location.hostname });
  return (
    <section class="panel">
      <h2>{title}</h2>
      <p class="small">{text}</p>
      {!account.passkey.isSynced && <p class="small caution">{say("passkeyNotSynced")}</p>}
      <PhraseOnRequest {...account} />
    </section>
  );
}
