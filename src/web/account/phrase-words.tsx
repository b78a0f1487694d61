import { useState } from "preact/hooks";
import { Button } from "../ui/controls";

function download(accountId: string, phrase: string): void {
  const text = `NEAR account: ${accountId}\n\nRecovery phrase:\n${phrase}\n\nWhoever has this phrase owns the account.\n`;
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
  anchor.download = `${accountId}-recovery-phrase.txt`;
  anchor.click();
}

export function PhraseWords({ accountId, phrase }: { accountId: string; phrase: string }) {
  const [copyLabel, setCopyLabel] = useState("Copy");
  async function copy() {
    try {
      await navigator.clipboard.writeText(phrase);
      setCopyLabel("Copied");
    } catch {
      setCopyLabel("Cannot copy");
    }
  }
  // A browser's translation would change the words, and send them to a server.
  return (
    <div class="actions">
      <ol class="words" aria-label="Recovery phrase" translate={false}>
        {phrase.split(" ").map((word, index) => (
          <li key={index}>{word}</li>
        ))}
      </ol>
      <div class="actions pair">
        <Button kind="secondary" onClick={copy}>
          <span aria-live="polite">{copyLabel}</span>
        </Button>
        <Button kind="secondary" onClick={() => download(accountId, phrase)}>
          Download
        </Button>
      </div>
    </div>
  );
}
