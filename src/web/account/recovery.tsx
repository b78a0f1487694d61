import { useState } from "preact/hooks";
import type { Session } from "../claim/session";
import { Acknowledgement, Button, Field, Form } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { generatePhrase } from "./phrase";
import { PhraseWords } from "./phrase-words";

interface RecoveryProps {
  memory: Session["memory"];
  accountId: string;
  /** The last button's label. */
  action: string;
  onConfirmed: (phrase: string) => void;
  onBack: () => void;
}

const WORDS_ASKED = 3;

/** One from each third of the phrase, so that a copy that was cut short shows up. */
function placesToAsk(wordCount: number): number[] {
  const span = wordCount / WORDS_ASKED;
  return Array.from({ length: WORDS_ASKED }, (_, part) => Math.floor((part + Math.random()) * span));
}

function WordQuiz({ phrase, action, onPassed }: { phrase: string; action: string; onPassed: () => void }) {
  const words = phrase.split(" ");
  const [places] = useState(() => placesToAsk(words.length));
  const [answers, setAnswers] = useState<Record<number, string>>({});
  const [mistakes, setMistakes] = useState<number[]>([]);
  function check() {
    const wrong = places.filter((place) => answers[place]?.trim().toLowerCase() !== words[place]);
    setMistakes(wrong);
    if (wrong.length === 0) onPassed();
  }
  return (
    <Form onSubmit={check}>
      {places.map((place) => (
        <Field
          key={place}
          label={`Word ${place + 1}`}
          value={answers[place] ?? ""}
          onInput={(answer) => {
            setAnswers((given) => ({ ...given, [place]: answer }));
            setMistakes(mistakes.filter((other) => other !== place));
          }}
          hint={mistakes.includes(place) ? { tone: "bad", text: `That is not word ${place + 1}.` } : null}
        />
      ))}
      <Button>{action}</Button>
    </Form>
  );
}

/** Saves a phrase, shows it, and has it confirmed. The same one comes back until an account has been made with it. */
export function RecoverySteps({ memory, accountId, action, onConfirmed, onBack }: RecoveryProps) {
  const [{ phrase, isConfirmed }] = useState(() => {
    const draft = memory.read().draft ?? { phrase: generatePhrase(), isConfirmed: false };
    memory.change({ draft });
    return draft;
  });
  const [isAsking, setAsking] = useState(false);
  function finish() {
    memory.change({ draft: { phrase, isConfirmed: true } });
    onConfirmed(phrase);
  }

  if (isAsking) {
    return (
      <Screen icon="key" title="Check your copy" text="Type these words of your recovery phrase.">
        <WordQuiz phrase={phrase} action={action} onPassed={finish} />
        <Button kind="quiet" onClick={() => setAsking(false)}>
          Show the phrase again
        </Button>
      </Screen>
    );
  }
  const advice = isConfirmed
    ? "It is the one that you confirmed before."
    : "Write them down in order, and show them to nobody.";
  return (
    <Screen
      title="Save your recovery phrase"
      text={
        <>
          These words are the only key to <strong>{accountId}</strong>. {advice}
        </>
      }
    >
      <PhraseWords accountId={accountId} phrase={phrase} />
      <Form onSubmit={isConfirmed ? finish : () => setAsking(true)}>
        {!memory.isSaved && (
          <>
            <Notice tone="warn" title="This browser cannot keep a copy" text="Yours will be the only one." />
            <Acknowledgement>I have all the words somewhere safe.</Acknowledgement>
          </>
        )}
        <Button>{isConfirmed ? action : "I have saved it"}</Button>
      </Form>
      <Button kind="quiet" onClick={onBack}>
        Back
      </Button>
    </Screen>
  );
}
