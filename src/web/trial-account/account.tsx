import { useState } from "preact/hooks";
import type { Trial } from "../../client/trial";
import { RecoverySteps } from "../account/recovery";
import type { OfferProps } from "../claim/offer";
import { messageFor } from "../messages";
import { Button } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { TrialLinks } from "./links";
import { nearText, repaymentText, TrialRulesList } from "./rules";

function Standing({ rules, spent, leftToSpend, exitRefusal }: Trial) {
  if (!exitRefusal) return <Notice tone="good" title="Your trial is complete" text={repaymentText(rules)} />;
  if (leftToSpend === 0n) return <Notice tone="warn" title="You cannot keep it yet" text={exitRefusal.message} />;
  return (
    <label class="field">
      <progress value={Number(spent)} max={Number(spent + leftToSpend)} />
      <span class="small centred">
        Spend {nearText(leftToSpend, "up")} more, and the account is yours to keep. {repaymentText(rules)}
      </span>
    </label>
  );
}

export function TrialAccountScreen({ session, flow, setback, trial }: Omit<OfferProps, "offer"> & { trial: Trial }) {
  const { accountId } = trial;
  const [isExiting, setExiting] = useState(false);
  if (isExiting) {
    const exit = (phrase: string) =>
      flow.send({ destination: { kind: "exit", accountId, phrase }, offered: [], dropId: null, usesLeft: 1 });
    return (
      <RecoverySteps
        memory={session.memory}
        accountId={accountId}
        action="Keep the account"
        onConfirmed={exit}
        onBack={() => setExiting(false)}
      />
    );
  }
  return (
    <Screen icon="person" title="Your trial account" text={<strong>{accountId}</strong>}>
      <TrialRulesList rules={trial.rules} balance={trial.balance} label="Balance" />
      {setback ? <Notice {...messageFor(setback.error)} /> : <Standing {...trial} />}
      <div class="actions">
        {trial.canExit && <Button onClick={() => setExiting(true)}>Make it mine</Button>}
        <TrialLinks link={session.link} accountId={accountId} />
        {!trial.canExit && (
          <Button kind="quiet" onClick={flow.open}>
            Check again
          </Button>
        )}
      </div>
    </Screen>
  );
}
