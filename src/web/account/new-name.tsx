import { useState } from "preact/hooks";
import { isAccountId } from "../../client";
import { Button, Field, Form, type Hint } from "../ui/controls";
import type { AccountFormProps } from "./existing-account";
import { CHECKING, tidyName, UNREACHABLE, useLookup } from "./lookup";

const LONGEST_ACCOUNT_ID = 64;

/** "alice" for alice.near under near. Null unless the account is directly under that root. */
export function nameUnder(rootAccountId: string, accountId: string): string | null {
  const [name = "", ...rest] = accountId.split(".");
  return rest.join(".") === rootAccountId ? name : null;
}

export function NewNameForm(props: AccountFormProps & { action: string }) {
  const { client, rootAccountId, fixedId, initialId, onChosen, action, children } = props;
  const [text, setText] = useState(nameUnder(rootAccountId, fixedId ?? initialId ?? "") ?? "");
  const name = nameUnder(rootAccountId, tidyName(text)) ?? tidyName(text);
  const accountId = `${name}.${rootAccountId}`;
  const isWellFormed = !name.includes(".") && isAccountId(accountId);
  const { presence, confirm } = useLookup(client, isWellFormed ? accountId : null);

  function hint(): Hint {
    const rule = 'Use a to z and digits, with a single "-" or "_" between them.';
    const longest = LONGEST_ACCOUNT_ID - rootAccountId.length - 1;
    if (name.length > longest) return { tone: "bad", text: `A name has at most ${longest} characters.` };
    if (!isWellFormed) return { tone: /^([a-z\d]+[-_])*$/.test(name) ? "plain" : "bad", text: rule };
    if (presence === "exists") return { tone: "bad", text: `${accountId} is taken. Try another name.` };
    if (presence === "absent") return { tone: "good", text: `${accountId} is available.` };
    return presence === null ? CHECKING : UNREACHABLE;
  }

  return (
    <Form onSubmit={() => confirm((found) => found === "absent" && onChosen(accountId))}>
      <Field
        label="Account name"
        value={text}
        onInput={setText}
        suffix={`.${rootAccountId}`}
        hint={hint()}
        isFixed={fixedId !== null}
      />
      {children}
      <Button>{action}</Button>
    </Form>
  );
}
