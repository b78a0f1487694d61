import type { ComponentChildren } from "preact";
import { knownAccounts } from "../account/known-accounts";
import { nameUnder } from "../account/new-name";
import { SavedPhrases } from "../account/saved-phrases";
import { HandOnButton } from "../hand-on/start";
import { canHandOn } from "../hand-on/state";
import { say, sayCounted, sayTitle, sayTitled } from "../languages/say";
import { ScannedTicket } from "../ticket/ticket";
import { Button, Form } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { useTask } from "../ui/task";
import { GiftCard } from "./gift";
import { ItemList } from "./item-list";
import { isFromKiosk } from "./kiosk-links";
import { LoadedCollect } from "./load-collect";
import type { Password } from "./password";
import type { Offer } from "./read-link";
import type { Session } from "./session";
import { walletLinks } from "./wallets";

interface OfferStartProps {
  session: Session;
  offer: Offer;
  password: Password;
  notice: ComponentChildren;
  deadline: ComponentChildren;
  onStep: (step: "new" | "existing" | "wallet") => void;
  onKnownAccount: (accountId: string) => void;
}

interface Choice {
  label: ComponentChildren;
  choose: () => void;
  spendsLink?: boolean;
}

function headingOf({ preview: { usesLeft }, items, eventName }: Offer) {
  if (eventName !== null) return sayTitled("admitted", { event: eventName });
  if (items.length === 0) return sayTitled("emptyUse");
  return {
    title: say(items.every(({ kind }) => kind === "call") ? "giftOfCalls" : "gift"),
    text: usesLeft > 1 ? sayCounted("usesLeft", usesLeft) : say("claimingIsFree"),
  };
}

/** The likeliest first. */
function choicesOf({ session, offer: { preview, rootAccountId }, onStep, onKnownAccount }: OfferStartProps) {
  const { recipientId, canClaimToNew, canClaimToExisting, nearOnlyForNewAccounts } = preview;
  // One press must not give up the NEAR unwarned.
  const known = canClaimToExisting && !nearOnlyForNewAccounts ? knownAccounts(session.config) : [];
  const choices: Choice[] = known
    .filter((account) => account === (recipientId ?? account))
    .map((account) => ({
      label: say("claimToKnown", { account }),
      choose: () => onKnownAccount(account),
      spendsLink: true,
    }));
  if (canClaimToNew && (recipientId === null || nameUnder(rootAccountId, recipientId) !== null)) {
    choices.push({ label: say("createAccount"), choose: () => onStep("new") });
  }
  if (canClaimToExisting) choices.push({ label: say("haveAccount"), choose: () => onStep("existing") });
  return choices;
}

export function OfferStart(props: OfferStartProps) {
  const { session, offer, password, notice, deadline, onStep } = props;
  const { preview, items } = offer;
  const { config, memory } = session;
  const [choices, task] = [choicesOf(props), useTask()];
  function afterPassword(choose: () => void) {
    if (password.isAccepted) return choose();
    task.run(() => password.check().then(choose));
  }
  /** Enter in the password's field never spends the link, since the visitor has not chosen an account by it. */
  const submit = () => afterPassword(choices[0] && !choices[0].spendsLink ? choices[0].choose : () => undefined);
  return (
    <Screen icon="gift" {...headingOf(offer)}>
      <GiftCard config={config} terms={preview} />
      <ItemList config={config} items={items} />
      {preview.recipientId && <Notice tone="plain" {...sayTitled("reserved", { account: preview.recipientId })} />}
      {isFromKiosk(config, session.link) && <Notice tone="good" {...sayTitled("keptForYou")} />}
      {deadline}
      <Form onSubmit={submit}>
        {task.failure || notice}
        {password.field}
        <div class="actions">
          {choices.map(({ label, choose }, index) => (
            <Button key={index} kind={index === 0 ? "primary" : "secondary"} onClick={() => afterPassword(choose)}>
              <span>{label}</span>
            </Button>
          ))}
          {walletLinks(session, preview).length > 0 && (
            <Button kind="quiet" onClick={() => onStep("wallet")}>
              {sayTitle("openInWallet")}
            </Button>
          )}
          {canHandOn(preview) && <HandOnButton />}
        </div>
      </Form>
      {preview.undelivered > 0 && <LoadedCollect session={session} dropId={preview.dropId} />}
      {offer.eventName !== null && <ScannedTicket session={session} />}
      <SavedPhrases memory={memory} />
      <p class="small centred">{say("heldBy", { account: preview.contractId })}</p>
    </Screen>
  );
}
