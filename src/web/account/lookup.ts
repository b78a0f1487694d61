import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Account, Client } from "../../client";
import { getAccount } from "../../client/near/query";
import { say } from "../languages/say";
import type { Hint } from "../ui/controls";

export type Presence = "exists" | "absent" | "unreachable";

/** Long enough that a word being typed is looked up once. */
const PAUSE_MS = 300;

type OnAnswer = (presence: Presence, account: Account | null) => void;

interface Lookup {
  /** Null while the answer is on its way. */
  presence: Presence | null;
  /** Asks again, and calls back unless the name has changed or the form has gone in the meantime. */
  confirm(then: OnAnswer): void;
}

/** Whether an account exists, kept up to date while its name is typed. */
export function useLookup(client: Client, accountId: string | null): Lookup {
  const [answer, setAnswer] = useState<{ accountId: string; presence: Presence } | null>(null);
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const latestQuestion = useRef(0);

  function confirm(then?: OnAnswer): void {
    if (accountId === null) return;
    clearTimeout(timer.current);
    const question = ++latestQuestion.current;
    void getAccount(client, { accountId })
      .catch(() => undefined)
      .then((account) => {
        if (question !== latestQuestion.current) return;
        const presence = account === undefined ? "unreachable" : account ? "exists" : "absent";
        setAnswer({ accountId, presence });
        then?.(presence, account ?? null);
      });
  }

  useLayoutEffect(() => {
    timer.current = setTimeout(confirm, PAUSE_MS);
    return () => {
      clearTimeout(timer.current);
      latestQuestion.current++;
    };
  }, [accountId]);

  return { presence: answer?.accountId === accountId ? answer.presence : null, confirm };
}

/** Phones capitalise and add spaces, and people write names with "@". */
export const tidyName = (text: string): string => text.trim().toLowerCase().replace(/^@/, "");

export const pendingHint = (presence: "unreachable" | null): Hint =>
  presence === null ? { tone: "plain", text: say("checking") } : { tone: "warn", text: say("cannotCheck") };
