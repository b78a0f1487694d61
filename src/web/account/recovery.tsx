import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Session } from "../claim/session";
import { say, sayTitled } from "../languages/say";
import { Acknowledgement, BackButton, Button, Field, Form } from "../ui/controls";
import { Notice, Screen } from "../ui/screen";
import { PhraseWords } from "./phrase-words";

interface RecoveryProps {
  memory: Session["memory"];
  accountId: string;
  generatePhrase: () => string;
  /** Whether the visitor has gone on from the words to the questions. */
  isAsking: boolean;
  notice: ComponentChildren;
  /** The last button's label. */
  action: string;
  onAsk: () => void;
  onConfirmed: (phrase: string) => void;
  onBack: () => void;
  children: ComponentChildren;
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
          label={say("word", { number: place + 1 })}
          value={answers[place] ?? ""}
          onInput={(answer) => {
            setAnswers((given) => ({ ...given, [place]: answer }));
            setMistakes(mistakes.filter((other) => other !== place));
          }}
          hint={mistakes.includes(place) ? { tone: "bad", text: say("wrongWord", { number: place + 1 }) } : null}
        />
      ))}
      <Button>{action}</Button>
    </Form>
  );
}

/** Saves a phrase, shows it, and has it confirmed. The same one comes back until an account has been made with it. */
export function RecoverySteps(props: RecoveryProps) {
  const { memory, accountId, generatePhrase, isAsking, notice, action, onAsk, onConfirmed, onBack, children } = props;
  const [{ phrase, isConfirmed }] = useState(() => {
    const draft = memory.read().draft ?? { phrase: generatePhrase(), isConfirmed: false };
    memory.change({ draft });
    return draft;
  });
  function finish() {
    memory.change({ draft: { phrase, isConfirmed: true } });
    onConfirmed(phrase);
  }

  if (isAsking) {
    return (
      <Screen icon="key" {...sayTitled("quiz")}>
        <WordQuiz phrase={phrase} action={action} onPassed={finish} />
        <Button kind="quiet" onClick={onBack}>
          {say("showPhraseAgain")}
        </Button>
        {children}
      </Screen>
    );
  }
  const { title, text } = sayTitled("savePhrase", { account: accountId });
  return (
    <Screen
      title={title}
      text={
        <>
          {text} {say(isConfirmed ? "confirmedBefore" : "writeItDown")}
        </>
      }
    >
      {notice}
      <PhraseWords accountId={accountId} phrase={phrase} />
      <Form onSubmit={isConfirmed ? finish : onAsk}>
        {!memory.isSaved && (
          <>
            <Notice tone="warn" {...sayTitled("noStorage")} />
            <Acknowledgement>{say("haveAllWords")}</Acknowledgement>
          </>
        )}
        <Button>{isConfirmed ? action : say("savedIt")}</Button>
      </Form>
      <BackButton onClick={onBack} />
      {children}
    </Screen>
  );
}
