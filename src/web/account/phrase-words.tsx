import { useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../languages/say";
import { Button } from "../ui/controls";
import { CopyButton } from "../ui/copy-button";

function download(accountId: string, phrase: string): void {
  const text = `NEAR: ${accountId}\n\n${say("phrase")}\n${phrase}\n\n${say("phraseOwns")}\n`;
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
  anchor.download = `${accountId}-recovery-phrase.txt`;
  anchor.click();
}

interface PhraseWordsProps {
  accountId: string;
  phrase: string;
  /** For words that replace the button which asked for them. */
  takesFocus?: boolean;
}

export function PhraseWords({ accountId, phrase, takesFocus }: PhraseWordsProps) {
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => void (takesFocus && list.current?.focus()), []);
  // A browser's translation would change the words, and send them to a server.
  return (
    <div class="actions">
      <ol class="words" ref={list} tabIndex={-1} lang="en" aria-label={say("phrase")} translate={false}>
        {phrase.split(" ").map((word, index) => (
          <li key={index}>{word}</li>
        ))}
      </ol>
      <div class="actions pair">
        <CopyButton text={phrase} />
        <Button kind="secondary" onClick={() => download(accountId, phrase)}>
          {say("download")}
        </Button>
      </div>
    </div>
  );
}
