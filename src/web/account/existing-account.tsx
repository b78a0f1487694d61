import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { isAccountId, isImplicitAccountId, type Client } from "../../client";
import { Acknowledgement, Button, Field, Form, type Hint } from "../ui/controls";
import { CHECKING, tidyName, UNREACHABLE, useLookup } from "./lookup";

export interface AccountFormProps {
  client: Client;
  rootAccountId: string;
  /** The one account that the link allows. */
  fixedId: string | null;
  initialId?: string;
  onChosen: (accountId: string) => void;
  /** More fields. */
  children: ComponentChildren;
}

export function ExistingAccountForm(props: AccountFormProps) {
  const { client, rootAccountId, fixedId, initialId, onChosen, children } = props;
  const [text, setText] = useState(fixedId ?? initialId ?? "");
  const accountId = tidyName(text);
  const { presence, confirm } = useLookup(client, isAccountId(accountId) ? accountId : null);
  // A new wallet's address is no account until something is sent to it, and neither is a mistyped one.
  const isUnusedAddress = presence === "absent" && isImplicitAccountId(accountId);

  function hint(): Hint {
    if (accountId.length < 2 || /[-_.]$/.test(accountId))
      return { tone: "plain", text: `Such as alice.${rootAccountId}` };
    if (!isAccountId(accountId)) return { tone: "bad", text: "That is not a NEAR account name." };
    if (presence === "exists") return { tone: "good", text: `Found ${accountId}.` };
    if (isUnusedAddress)
      return { tone: "warn", text: "This address has never been used. If it is mistyped, the gift is lost." };
    if (presence !== "absent") return presence === null ? CHECKING : UNREACHABLE;
    const advice = accountId.includes(".") ? "" : ` Names usually end in .${rootAccountId}.`;
    return { tone: "bad", text: `There is no account ${accountId}.${advice}` };
  }

  const submit = () =>
    confirm((found) => {
      if (found === "exists" || (found === "absent" && isUnusedAddress)) onChosen(accountId);
    });
  return (
    <Form onSubmit={submit}>
      <Field label="Your account" value={text} onInput={setText} hint={hint()} isFixed={fixedId !== null} />
      {isUnusedAddress && <Acknowledgement>I copied this address from my wallet.</Acknowledgement>}
      {children}
      <Button>Claim</Button>
    </Form>
  );
}
