import { useEffect, useState } from "preact/hooks";
import { isLinkdropError } from "../../client";
import { checkTrialLink, type TrialOffer } from "../../client/trial";
import { NewNameForm } from "../account/new-name";
import type { OfferProps } from "../claim/offer";
import { usePassword } from "../claim/password";
import { messageFor } from "../messages";
import { Button } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { nearText, repaymentText, TrialRulesList } from "./rules";

export function TrialOfferScreen({
  session,
  flow,
  offer,
  setback,
  trial: { rules },
}: OfferProps & { trial: TrialOffer }) {
  const { preview, rootAccountId } = offer;
  const { dropId, usesLeft, recipientId } = preview;
  const { password, field } = usePassword(preview, setback);
  const [isUnsafe, setUnsafe] = useState(false);
  // A claim makes the same check. This one spares the visitor the choice of a name.
  useEffect(() => {
    checkTrialLink(session.client, preview).catch((error) => setUnsafe(isLinkdropError(error, "UnsafeTrialLink")));
  }, [session, preview]);
  if (isUnsafe) {
    const text = "It would make an account that nobody can use. Ask its sender to refund it and send you a new one.";
    return <Screen icon="alert" tone="bad" title="This trial link must be replaced" text={text} />;
  }

  const start = (accountId?: string) =>
    flow.send({ destination: { kind: "trial", accountId }, offered: [], dropId, usesLeft }, password);
  const terms =
    rules.spend > 0n
      ? `Spend ${nearText(rules.spend, "up")} of it, and the account is yours to keep.`
      : "The account is yours to keep whenever you like.";
  return (
    <Screen icon="gift" title="Try an app for free" text="This link opens a NEAR account with a starting balance.">
      <TrialRulesList rules={rules} balance={rules.startingBalance} label="Starting balance" />
      <p class="small centred">
        {terms} {repaymentText(rules)}
      </p>
      {setback && <Notice {...messageFor(setback.error)} />}
      <NewNameForm
        client={session.client}
        rootAccountId={rootAccountId}
        fixedId={recipientId}
        initialId={setback?.destination.accountId}
        action="Start the trial"
        onChosen={start}
      >
        {field}
      </NewNameForm>
      {recipientId === null && (
        <Button kind="quiet" onClick={() => start()}>
          Pick a name for me
        </Button>
      )}
    </Screen>
  );
}
