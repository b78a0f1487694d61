import { useState } from "preact/hooks";
import { ExistingAccountForm } from "../account/existing-account";
import { NewNameForm, nameUnder } from "../account/new-name";
import { RecoverySteps } from "../account/recovery";
import { SavedPhrases } from "../account/saved-phrases";
import { messageFor } from "../messages";
import { ScannedTicket } from "../ticket/ticket";
import { Button } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { ItemList } from "./item-list";
import { usePassword } from "./password";
import type { Offer } from "./read-link";
import type { Destination, Session } from "./session";
import type { Flow, Setback } from "./use-link";
import { walletLinks, WalletScreen } from "./wallets";

export interface OfferProps {
  session: Session;
  flow: Flow;
  offer: Offer;
  setback?: Setback;
}

type Step = "choose" | "wallet" | "phrase" | Destination["kind"];

function headingOf({ preview, items, eventName }: Offer) {
  if (eventName !== null) return { title: "You are in!", text: `Here is your gift from ${eventName}.` };
  if (items.length === 0) return { title: "This link is ready to use", text: "This use of it holds no assets." };
  const title = items.every(({ kind }) => kind === "call") ? "This link does something for you" : "You have a gift";
  return { title, text: preview.usesLeft > 1 ? `This link has ${preview.usesLeft} uses left.` : "Claiming is free." };
}

export function OfferScreen({ session, flow, offer, setback }: OfferProps) {
  const { preview, items, rootAccountId } = offer;
  const { recipientId, dropId, usesLeft } = preview;
  const [{ step, problem }, setPlace] = useState<{ step: Step; problem?: Setback }>({
    step: setback?.destination.kind ?? "choose",
    problem: setback,
  });
  const [newAccountId, setNewAccountId] = useState(step === "new" ? setback?.destination.accountId : undefined);
  const { password, field } = usePassword(preview, setback);
  const goTo = (next: Step) => () => setPlace({ step: next });
  function send(destination: Destination) {
    const forgoesNear = preview.nearOnlyForNewAccounts && destination.kind === "existing";
    const offered = items.filter(({ kind }) => kind !== "near" || !forgoesNear);
    flow.send({ destination, offered, dropId, usesLeft }, password);
  }

  const notice = problem && <Notice {...messageFor(problem.error)} />;
  const back = (
    <Button kind="quiet" onClick={goTo("choose")}>
      Back
    </Button>
  );
  const wallets = walletLinks(session, preview);
  const common = { client: session.client, fixedId: recipientId };

  if (step === "wallet") return <WalletScreen wallets={wallets}>{back}</WalletScreen>;
  if (step === "existing") {
    return (
      <Screen icon="person" title="Claim to your account" text="There is no wallet to sign in to.">
        {notice}
        {preview.nearOnlyForNewAccounts && (
          <Notice
            tone="warn"
            title="The NEAR is for a new account only"
            text={`An account that exists gets ${items.length > 1 ? "only the rest" : "nothing"}, and this use is spent.`}
          />
        )}
        <ExistingAccountForm
          {...common}
          rootAccountId={rootAccountId}
          initialId={problem?.destination.accountId}
          onChosen={(accountId) => send({ kind: "existing", accountId })}
        >
          {field}
        </ExistingAccountForm>
        {back}
      </Screen>
    );
  }
  if (step === "phrase" && newAccountId !== undefined) {
    return (
      <RecoverySteps
        memory={session.memory}
        accountId={newAccountId}
        action="Create the account"
        onConfirmed={(phrase) => send({ kind: "new", accountId: newAccountId, phrase })}
        onBack={goTo("new")}
      />
    );
  }
  if (step === "new") {
    return (
      <Screen
        icon="person"
        title="Name your account"
        text="People use the name to send you things. It cannot be changed."
      >
        {notice}
        <NewNameForm
          {...common}
          rootAccountId={rootAccountId}
          initialId={newAccountId}
          action="Continue"
          onChosen={(accountId) => {
            setNewAccountId(accountId);
            setPlace({ step: "phrase" });
          }}
        >
          {field}
        </NewNameForm>
        {back}
      </Screen>
    );
  }

  const canCreate = preview.canClaimToNew && (recipientId === null || nameUnder(rootAccountId, recipientId) !== null);
  return (
    <Screen icon="gift" {...headingOf(offer)}>
      <ItemList items={items} />
      {recipientId && <Notice tone="plain" title="Reserved" text={`Only ${recipientId} can claim this link.`} />}
      {preview.needsPassword && <Notice tone="plain" title="Password needed" text="You will be asked for it next." />}
      <div class="actions">
        {canCreate && <Button onClick={goTo("new")}>Create a new account</Button>}
        {preview.canClaimToExisting && (
          <Button kind={canCreate ? "secondary" : "primary"} onClick={goTo("existing")}>
            I have an account
          </Button>
        )}
        {wallets.length > 0 && (
          <Button kind="quiet" onClick={goTo("wallet")}>
            Open in a wallet
          </Button>
        )}
      </div>
      {offer.eventName !== null && <ScannedTicket session={session} />}
      <SavedPhrases memory={session.memory} />
      <p class="small centred">Held by {preview.contractId}</p>
    </Screen>
  );
}
