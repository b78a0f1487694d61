import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { isAccountId } from "../../client/near/account-id";
import type { Session } from "../claim/session";
import { say, sayCounted } from "../languages/say";
import { Field, Form, type Hint } from "../ui/controls";
import { useKeptText } from "../ui/steps";
import { pendingHint, tidyName, useLookup } from "./lookup";
import { suggestName } from "./suggest-name";

const LONGEST_ACCOUNT_ID = 64;
const MOST_SUGGESTIONS = 5;

/** "alice" for alice.near under near. Null unless the account is directly under that root. */
export function nameUnder(rootAccountId: string, accountId: string): string | null {
  const [name = "", ...rest] = accountId.split(".");
  return rest.join(".") === rootAccountId ? name : null;
}

type OnChosen = (accountId: string) => void;

interface NewNameProps {
  session: Session;
  rootAccountId: string;
  /** The one account that the link allows. */
  fixedId: string | null;
  /** Whether to start with a free name. */
  suggests?: boolean;
  onChosen: OnChosen;
  /** More fields, and the buttons. `ifFree` is for a button that goes on in another way. */
  children: (ifFree: (then: OnChosen) => void) => ComponentChildren;
}

export function NewNameForm({ session, rootAccountId, fixedId, suggests, onChosen, children }: NewNameProps) {
  const suggestion = useRef({ name: "", count: 0 });
  const suggest = () => (suggestion.current = { name: suggestName(), count: suggestion.current.count + 1 }).name;
  const [typed, setTyped] = useKeptText(`${session.memory.name} new name`, () => (suggests ? suggest() : ""));
  const text = fixedId === null ? typed : (nameUnder(rootAccountId, fixedId) ?? "");
  const name = nameUnder(rootAccountId, tidyName(text)) ?? tidyName(text);
  const accountId = `${name}.${rootAccountId}`;
  const isWellFormed = !name.includes(".") && isAccountId(accountId);
  const { presence, confirm } = useLookup(session.client, isWellFormed ? accountId : null);
  useEffect(() => {
    const { name: suggested, count } = suggestion.current;
    if (presence === "exists" && text === suggested && count < MOST_SUGGESTIONS) setTyped(suggest());
  }, [presence, text]);

  function hint(): Hint {
    const longest = LONGEST_ACCOUNT_ID - rootAccountId.length - 1;
    if (name.length > longest) return { tone: "bad", text: sayCounted("nameTooLong", longest) };
    if (!isWellFormed) return { tone: /^([a-z\d]+[-_])*$/.test(name) ? "plain" : "bad", text: say("nameRule") };
    if (presence === "exists") return { tone: "bad", text: say("nameTaken", { account: accountId }) };
    if (presence === "absent") return { tone: "good", text: say("nameFree", { account: accountId }) };
    return pendingHint(presence);
  }

  /** Safari makes a passkey only straight after a press, so a name that is known to be free is not asked for again. */
  const ifFree = (then: OnChosen) =>
    presence === "absent" ? then(accountId) : confirm((found) => found === "absent" && then(accountId));
  return (
    <Form onSubmit={() => ifFree(onChosen)}>
      <Field
        label={say("accountName")}
        value={text}
        onInput={setTyped}
        suffix={`.${rootAccountId}`}
        hint={hint()}
        isFixed={fixedId !== null}
      />
      {children(ifFree)}
    </Form>
  );
}
