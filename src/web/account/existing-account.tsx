import type { ComponentChildren } from "preact";
import type { Account } from "../../client";
import { isAccountId, isImplicitAccountId, normalizeAccountId } from "../../client/near/account-id";
import type { Session } from "../claim/session";
import { nearText } from "../languages/format";
import { say, sayTitled, untranslated } from "../languages/say";
import { Acknowledgement, Button, Field, Form, type Hint } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { useKeptText } from "../ui/steps";
import { useTask } from "../ui/task";
import { pendingHint, tidyName, useLookup } from "./lookup";
import { canUsePasskeys } from "./passkey";
import { findOwnAccount } from "./sign-in";

/** What the visitor is shown before anything is sent. */
export interface Recipient {
  accountId: string;
  /** Null for an address that has never been used. */
  yocto: string | null;
  isContract: boolean;
}

const isEthereumAddress = (text: string) => /^0x[\da-f]{40}$/i.test(text);

function hasBadChecksum(text: string): boolean {
  try {
    return isEthereumAddress(text) && !normalizeAccountId(text);
  } catch {
    return true;
  }
}

const recipientOf = (accountId: string, account: Account | null): Recipient => ({
  accountId,
  yocto: account && `${account.balance}`,
  // The network itself gives every 0x account a contract.
  isContract: Boolean(account?.codeHash ?? account?.globalContract) && !isEthereumAddress(accountId),
});

interface ExistingAccountProps {
  session: Session;
  rootAccountId: string;
  /** The one account that the link allows. */
  fixedId: string | null;
  onChosen: (recipient: Recipient) => void;
}

export function ExistingAccountForm({ session, rootAccountId, fixedId, onChosen }: ExistingAccountProps) {
  const { client, config, memory } = session;
  const [typed, setTyped] = useKeptText(`${memory.name} account`, () => "");
  const text = fixedId ?? typed;
  const accountId = tidyName(text);
  const isMistyped = hasBadChecksum(text.trim().replace(/^@/, ""));
  const isHolder = accountId === client.contractId;
  const { presence, confirm } = useLookup(
    client,
    isAccountId(accountId) && !isMistyped && !isHolder ? accountId : null,
  );
  const passkeyTask = useTask();

  function hint(): Hint {
    const isUnfinished = accountId.length < 2 || /[-_.]$/.test(accountId);
    if (isUnfinished) return { tone: "plain", text: say("suchAs", { account: `alice.${rootAccountId}` }) };
    if (!isAccountId(accountId)) return { tone: "bad", text: say("notAnAccount") };
    if (isMistyped || isHolder) return { tone: "bad", text: say(isHolder ? "ownContract" : "badChecksum") };
    if (presence === "exists") return { tone: "good", text: say("found", { account: accountId }) };
    if (presence !== "absent") return pendingHint(presence);
    if (isImplicitAccountId(accountId)) return { tone: "warn", text: sayTitled("unusedAddress").title };
    if (accountId.includes(".")) return { tone: "bad", text: say("noSuchAccount", { account: accountId }) };
    return { tone: "bad", text: say("noSuchName", { account: accountId, ending: `.${rootAccountId}` }) };
  }

  const submit = () =>
    confirm((found, account) => {
      // A new wallet's address is no account until something is sent to it, and neither is a mistyped one.
      const mayReceive = found === "exists" || (found === "absent" && isImplicitAccountId(accountId));
      if (mayReceive) onChosen(recipientOf(accountId, account));
    });
  const fillIn = () => passkeyTask.run(async (signal) => setTyped((await findOwnAccount(config, signal)).accountId));
  return (
    <Form onSubmit={submit}>
      <Field label={say("yourAccount")} value={text} onInput={setTyped} hint={hint()} isFixed={fixedId !== null} />
      {passkeyTask.failure}
      <div class="actions">
        <Button>{say("continue")}</Button>
        {fixedId === null && canUsePasskeys() && (
          <Button kind="secondary" onClick={fillIn} isBusy={passkeyTask.isRunning}>
            {say("fillFromPasskey")}
          </Button>
        )}
      </div>
    </Form>
  );
}

interface ConfirmProps {
  recipient: Recipient;
  notice: ComponentChildren;
  onConfirmed: () => void;
  children: ComponentChildren;
}

export function ConfirmRecipient({ recipient, notice, onConfirmed, children }: ConfirmProps) {
  const { accountId, yocto, isContract } = recipient;
  const isUnused = yocto === null;
  return (
    <Screen icon="person" {...sayTitled("confirmAccount")}>
      <p class="recipient">
        <strong>{untranslated(accountId)}</strong>
        {!isUnused && <span class="small">{say("balance", { amount: nearText(BigInt(yocto), { places: 2 }) })}</span>}
      </p>
      {notice}
      <Form onSubmit={onConfirmed}>
        {(isUnused || isContract) && (
          <>
            <Notice tone="warn" {...sayTitled(isUnused ? "unusedAddress" : "isContract")} />
            <Acknowledgement>{say(isUnused ? "copiedAddress" : "controlAccount")}</Acknowledgement>
          </>
        )}
        <Button>{say("claim")}</Button>
      </Form>
      {children}
    </Screen>
  );
}
