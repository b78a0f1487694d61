import type { Trial } from "../../client/trial";
import { isKeyPlace, KeySteps, PhraseAlternative, useKeyChoice, type KeyPlace } from "../account/new-key";
import type { OfferProps } from "../claim/offer";
import type { NewKey } from "../claim/session";
import { say, sayTitled, untranslated } from "../languages/say";
import { messageFor } from "../messages";
import { Button } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { useSteps } from "../ui/steps";
import { TrialLinks } from "./links";
import { repaymentText, trialAmount, TrialRulesList } from "./rules";

function Standing({ rules, spent, leftToSpend, canExit }: Trial) {
  if (canExit && leftToSpend > 0n) {
    const { title, text } = sayTitled("earlyExit", { amount: trialAmount(leftToSpend, "up"), account: rules.funderId });
    return (
      <Notice
        tone="plain"
        title={title}
        text={
          <>
            {text} {repaymentText(rules)}
          </>
        }
      />
    );
  }
  if (canExit) return <Notice tone="good" title={say("trialComplete")} text={repaymentText(rules)} />;
  if (leftToSpend === 0n) {
    return <Notice tone="warn" {...sayTitled("cannotRepay", { amount: trialAmount(rules.repay, "up") })} />;
  }
  return (
    <label class="field">
      <progress value={Number(spent)} max={Number(spent + leftToSpend)} />
      <span class="small centred">
        {say("spendMoreToKeep", { amount: trialAmount(leftToSpend, "up") })} {repaymentText(rules)}
      </span>
    </label>
  );
}

export function TrialAccountScreen({ session, flow, setback, trial }: Omit<OfferProps, "offer"> & { trial: Trial }) {
  const { accountId, rules, canExit } = trial;
  const steps = useSteps<KeyPlace>("exit", setback && { step: "start" });
  const keyChoice = useKeyChoice(session, steps);
  function exit(key: NewKey) {
    const appContractIds = rules.contracts.map(({ contractId }) => contractId);
    const destination = { kind: "exit", accountId, ...key } as const;
    flow.send({ destination, offered: [], dropId: null, usesLeft: 1, appContractIds });
  }
  if (canExit && isKeyPlace(steps.place)) {
    return (
      <KeySteps
        {...{ session, steps }}
        place={steps.place}
        action={say("keepAccount")}
        onKey={exit}
        onBack={() => steps.backTo({ step: "start" })}
      />
    );
  }
  return (
    <Screen icon="person" title={say("trialAccount")} text={<strong>{untranslated(accountId)}</strong>}>
      <TrialRulesList rules={rules} balance={trial.balance} label={say("trialBalance")} />
      {keyChoice.failure || (setback ? <Notice {...messageFor(setback.error)} /> : <Standing {...trial} />)}
      <div class="actions">
        {canExit && (
          <>
            <Button onClick={() => keyChoice.start(accountId)}>{say("makeItMine")}</Button>
            <PhraseAlternative onClick={() => keyChoice.startPhrase(accountId)} />
          </>
        )}
        <TrialLinks link={session.link} accountId={accountId} />
        {!canExit && (
          <Button kind="quiet" onClick={flow.open}>
            {say("checkAgain")}
          </Button>
        )}
      </div>
    </Screen>
  );
}
