// A link that can be claimed: what it gives, and the steps to an account that takes it.
import { useEffect, useState } from "preact/hooks";
import { ConfirmRecipient, ExistingAccountForm, type Recipient } from "../account/existing-account";
import { isKeyPlace, KeySteps, PhraseAlternative, useKeyChoice, type KeyPlace } from "../account/new-key";
import { NewNameForm } from "../account/new-name";
import { canUsePasskeys } from "../account/passkey";
import { say, sayTitled } from "../languages/say";
import { messageFor } from "../messages";
import { BackButton, Button } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { useSteps } from "../ui/steps";
import { Deadline } from "./gift";
import { OfferStart } from "./offer-start";
import { mayBeForPassword, usePassword } from "./password";
import type { Offer } from "./read-link";
import type { Destination, Session } from "./session";
import { loadSending, type Flow, type Setback } from "./use-link";
import { walletLinks, WalletScreen } from "./wallets";

export interface OfferProps {
  session: Session;
  flow: Flow;
  offer: Offer;
  setback?: Setback;
}

type Place = KeyPlace | { step: "new" | "existing" | "wallet" } | { step: "confirm"; recipient: Recipient };

const START = { step: "start" } as const;

/** The step that can put a refusal right. */
function placeAfter({ error, destination }: Setback, { preview }: Offer): Place | typeof START {
  if (mayBeForPassword(preview, error)) return START;
  return { step: destination.kind === "existing" ? "existing" : "new" };
}

export function OfferScreen({ session, flow, offer, setback }: OfferProps) {
  const { preview, items, rootAccountId } = offer;
  const { recipientId: fixedId, dropId, usesLeft, expiresAt, nearOnlyForNewAccounts } = preview;
  const steps = useSteps<Place>(`offer of use ${preview.use}`, setback && placeAfter(setback, offer));
  const [firstPlace] = useState(steps.place);
  const password = usePassword(session.client, preview, setback);
  const keyChoice = useKeyChoice(session, steps);
  // A reload forgets the password, and it comes before every step.
  const place = password.isAccepted ? steps.place : START;
  useEffect(() => {
    // Fetched while the visitor types. If it fails, the press that needs it says so.
    if (place.step !== "start") loadSending().catch(() => undefined);
  }, [place.step]);

  function send(destination: Destination) {
    const forgoesNear = nearOnlyForNewAccounts && destination.kind === "existing";
    const offered = items.filter(({ kind }) => kind !== "near" || !forgoesNear);
    flow.send({ destination, offered, dropId, usesLeft }, password.password);
  }
  const notice = setback && steps.place === firstPlace && <Notice {...messageFor(setback.error)} />;
  const deadline = expiresAt && <Deadline expiresAt={expiresAt} onPassed={flow.refresh} />;
  const footer = (earlier: Place | typeof START = START) => (
    <>
      <BackButton onClick={() => steps.backTo(earlier)} />
      {deadline}
    </>
  );
  const nearWarning = nearOnlyForNewAccounts && (
    <Notice tone="warn" {...sayTitled(items.length > 1 ? "forgoesNear" : "forgoesAll")} />
  );

  if (isKeyPlace(place)) {
    return (
      <KeySteps
        {...{ session, place, steps }}
        action={say("createTheAccount")}
        onKey={(key) => send({ kind: "new", accountId: place.accountId, ...key })}
        onBack={() => steps.backTo({ step: "new" })}
      >
        {deadline}
      </KeySteps>
    );
  }
  switch (place.step) {
    case "start":
      return (
        <OfferStart
          {...{ session, offer, password, notice, deadline }}
          onStep={(step) => steps.go({ step })}
          onKnownAccount={(accountId) => send({ kind: "existing", accountId })}
        />
      );
    case "wallet":
      return <WalletScreen wallets={walletLinks(session, preview)}>{footer()}</WalletScreen>;
    case "existing":
      return (
        <Screen icon="person" {...sayTitled("existing")}>
          {notice}
          {nearWarning}
          <ExistingAccountForm
            {...{ session, rootAccountId, fixedId }}
            onChosen={(recipient) => steps.go({ step: "confirm", recipient })}
          />
          {footer()}
        </Screen>
      );
    case "confirm":
      return (
        <ConfirmRecipient
          recipient={place.recipient}
          notice={nearWarning}
          onConfirmed={() => send({ kind: "existing", accountId: place.recipient.accountId })}
        >
          {footer({ step: "existing" })}
        </ConfirmRecipient>
      );
    case "new":
      return (
        <Screen icon="person" {...sayTitled("naming")}>
          {keyChoice.failure || notice}
          <NewNameForm {...{ session, rootAccountId, fixedId }} suggests onChosen={keyChoice.start}>
            {(ifFree) => (
              <div class="actions">
                <Button>{say(canUsePasskeys() ? "usePasskey" : "continue")}</Button>
                <PhraseAlternative onClick={() => ifFree(keyChoice.startPhrase)} />
              </div>
            )}
          </NewNameForm>
          {footer()}
        </Screen>
      );
  }
}
