import { useEffect, useState } from "preact/hooks";
import { isLinkdropError } from "../../client/errors";
import type { TrialOffer } from "../../client/trial";
import { NewNameForm } from "../account/new-name";
import { Deadline, GiftCard } from "../claim/gift";
import type { OfferProps } from "../claim/offer";
import { usePassword } from "../claim/password";
import { say, sayTitled } from "../languages/say";
import { messageFor } from "../messages";
import { Button } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { loadTrials } from "./load-trials";
import { repaymentText, trialAmount, TrialRulesList } from "./rules";

export function TrialOfferScreen({
  session,
  flow,
  offer,
  setback,
  trial: { rules },
}: OfferProps & { trial: TrialOffer }) {
  const { preview, rootAccountId } = offer;
  const { dropId, usesLeft, recipientId, expiresAt } = preview;
  const { password, field } = usePassword(session.client, preview, setback);
  const [isUnsafe, setUnsafe] = useState(false);
  // A claim makes the same check. This one spares the visitor the choice of a name.
  useEffect(() => {
    loadTrials()
      .then(({ checkTrialLink }) => checkTrialLink(session.client, preview))
      .catch((error) => setUnsafe(isLinkdropError(error, "UnsafeTrialLink")));
  }, [session, preview]);
  if (isUnsafe) return <Screen icon="alert" tone="bad" {...sayTitled("unsafeTrial")} />;

  const start = (accountId?: string) =>
    flow.send({ destination: { kind: "trial", accountId }, offered: [], dropId, usesLeft }, password);
  const terms = rules.spend > 0n ? say("spendToKeep", { amount: trialAmount(rules.spend, "up") }) : say("keepAnyTime");
  return (
    <Screen icon="gift" {...sayTitled("trialOffer")}>
      <GiftCard config={session.config} terms={preview} />
      <TrialRulesList rules={rules} balance={rules.startingBalance} label={say("trialStartingBalance")} />
      <p class="small centred">
        {terms} {repaymentText(rules)}
      </p>
      {expiresAt && <Deadline expiresAt={expiresAt} onPassed={flow.refresh} />}
      {setback && <Notice {...messageFor(setback.error)} />}
      <NewNameForm session={session} rootAccountId={rootAccountId} fixedId={recipientId} onChosen={start}>
        {() => (
          <>
            {field}
            <Button>{say("startTrial")}</Button>
          </>
        )}
      </NewNameForm>
      {recipientId === null && (
        <Button kind="quiet" onClick={() => start()}>
          {say("pickName")}
        </Button>
      )}
    </Screen>
  );
}
