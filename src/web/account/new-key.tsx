// The steps that give an account its key: a passkey that a sign-in has proved, or a phrase that the visitor has copied.
import type { ComponentChildren } from "preact";
import { isLinkdropError } from "../../client/errors";
import type { NewKey, Session } from "../claim/session";
import { say, sayTitled } from "../languages/say";
import { BackButton, Button } from "../ui/controls";
import { Icon } from "../ui/icon";
import { Notice, Screen } from "../ui/screen";
import type { Steps } from "../ui/steps";
import { Loaded, useTask } from "../ui/task";
import { loadPhrases } from "./load-phrases";
import { canUsePasskeys, createPasskey, signInWithPasskey } from "./passkey";
import { RecoverySteps } from "./recovery";

export type KeyPlace = { accountId: string } & (
  { step: "passkey"; passkeyId: string } | { step: "phrase" | "quiz"; isFallback?: boolean }
);

export const isKeyPlace = (place: { step: string }): place is KeyPlace =>
  ["passkey", "phrase", "quiz"].includes(place.step);

type KeyMoves = Pick<Steps<KeyPlace>, "go" | "replace"> & { backTo(earlier: KeyPlace): void };

/** For `promise.catch`: a passkey that gives no key leads on to the phrase. */
const orPhrase = (move: (place: KeyPlace) => void, accountId: string) => (error: unknown) => {
  if (!isLinkdropError(error, "PasskeyUnsupported")) throw error;
  move({ step: "phrase", accountId, isFallback: true });
};

/** The two ways into these steps. Where passkeys do not work, `start` leads to the phrase. */
export function useKeyChoice({ config, memory }: Session, steps: KeyMoves) {
  const task = useTask();
  const startPhrase = (accountId: string) => steps.go({ step: "phrase", accountId });
  async function startPasskey(accountId: string, signal: AbortSignal) {
    const { passkeyDraft: draft } = memory.read();
    const passkeyId = draft?.accountId === accountId ? draft.id : await createPasskey(config.title, accountId, signal);
    memory.change({ passkeyDraft: { accountId, id: passkeyId } });
    steps.go({ step: "passkey", accountId, passkeyId });
  }
  const start = (accountId: string) =>
    canUsePasskeys()
      ? task.run((signal) => startPasskey(accountId, signal).catch(orPhrase(steps.go, accountId)))
      : startPhrase(accountId);
  return { start, startPhrase, failure: task.failure };
}

/** Goes under a button that calls `start`. */
export const PhraseAlternative = ({ onClick }: { onClick: () => void }) =>
  canUsePasskeys() ? (
    <>
      <p class="small centred">{say("passkeyExplained", { host: location.hostname })}</p>
      <Button kind="quiet" onClick={onClick}>
        {say("usePhrase")}
      </Button>
    </>
  ) : null;

interface KeyStepsProps {
  session: Session;
  place: KeyPlace;
  steps: KeyMoves;
  /** The last button's label. */
  action: string;
  onKey: (key: NewKey) => void;
  onBack: () => void;
  /** Shown at the foot of each step. */
  children?: ComponentChildren;
}

function ProvePasskey(props: KeyStepsProps & { passkeyId: string }) {
  const { session, place, steps, passkeyId, action, onKey, onBack, children } = props;
  const { accountId } = place;
  const task = useTask();
  async function prove(signal: AbortSignal) {
    try {
      onKey({ passkey: (await signInWithPasskey(passkeyId, signal)).passkey });
    } catch (error) {
      // The visitor may have deleted it, so going back makes another.
      session.memory.change({ passkeyDraft: null });
      orPhrase(steps.replace, accountId)(error);
    }
  }
  return (
    <Screen icon="fingerprint" {...sayTitled("provePasskey", { account: accountId })}>
      {task.failure}
      <div class="actions">
        <Button onClick={() => task.run(prove)} isBusy={task.isRunning}>
          <Icon name="fingerprint" />
          {action}
        </Button>
        {task.failure && (
          <Button kind="secondary" onClick={() => steps.replace({ step: "phrase", accountId })}>
            {say("usePhrase")}
          </Button>
        )}
        <BackButton onClick={onBack} />
      </div>
      {children}
    </Screen>
  );
}

export function KeySteps(props: KeyStepsProps) {
  const { session, place, steps, action, onKey, onBack, children } = props;
  if (place.step === "passkey") return <ProvePasskey {...props} passkeyId={place.passkeyId} />;
  const { accountId } = place;
  return (
    <Loaded load={loadPhrases}>
      {({ generatePhrase }) => (
        <RecoverySteps
          {...{ accountId, generatePhrase, action, children }}
          memory={session.memory}
          isAsking={place.step === "quiz"}
          notice={place.isFallback && <Notice tone="warn" {...sayTitled("passkeyFallback")} />}
          onAsk={() => steps.go({ step: "quiz", accountId })}
          onConfirmed={(phrase) => onKey({ phrase })}
          onBack={place.step === "quiz" ? () => steps.backTo({ step: "phrase", accountId }) : onBack}
        />
      )}
    </Loaded>
  );
}
