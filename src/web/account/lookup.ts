import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { getAccount, type Client } from "../../client";

export type Presence = "exists" | "absent" | "unreachable";

/** Long enough that a word being typed is looked up once. */
const PAUSE_MS = 300;

interface Lookup {
  /** Null while the answer is on its way. */
  presence: Presence | null;
  /** Asks again, and calls back unless the name has changed or the form has gone in the meantime. */
  confirm(then: (presence: Presence) => void): void;
}

/** Whether an account exists, kept up to date while its name is typed. */
export function useLookup(client: Client, accountId: string | null): Lookup {
  const [answer, setAnswer] = useState<{ accountId: string; presence: Presence } | null>(null);
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const latestQuestion = useRef(0);

  function confirm(then?: (presence: Presence) => void): void {
    if (accountId === null) return;
    clearTimeout(timer.current);
    const question = ++latestQuestion.current;
    void getAccount(client, { accountId })
      .then((account) => (account ? "exists" : "absent"))
      .catch(() => "unreachable" as const)
      .then((presence) => {
        if (question !== latestQuestion.current) return;
        setAnswer({ accountId, presence });
        then?.(presence);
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

export const CHECKING = { tone: "plain", text: "Checking…" } as const;
export const UNREACHABLE = { tone: "warn", text: "Cannot reach the network to check this name. Try again." } as const;
