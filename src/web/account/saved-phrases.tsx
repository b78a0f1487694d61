import { useState } from "preact/hooks";
import type { Session } from "../claim/session";
import { Acknowledgement, Button, Form } from "../ui/controls";
import { PhraseWords } from "./phrase-words";

/** The phrases of the accounts that this link has made in this browser, each until it is erased. */
export function SavedPhrases({ memory }: { memory: Session["memory"] }) {
  const [erasedCount, setErasedCount] = useState(0);
  function erase(phrase: string) {
    const { receipts } = memory.read();
    memory.change({ receipts: receipts.map((kept) => (kept.phrase === phrase ? { ...kept, phrase: null } : kept)) });
    setErasedCount(erasedCount + 1);
  }
  return (
    <>
      {memory.read().receipts.map(
        ({ accountId, phrase }) =>
          phrase !== null && (
            <details key={`${accountId} ${phrase}`} class="saved">
              <summary>Recovery phrase of {accountId}</summary>
              <Form onSubmit={() => erase(phrase)}>
                <PhraseWords accountId={accountId} phrase={phrase} />
                <p class="small">Anyone who uses this browser can read this copy. Erase it once yours is safe.</p>
                <Acknowledgement>I have my own copy.</Acknowledgement>
                <Button kind="secondary">Erase from this browser</Button>
              </Form>
            </details>
          ),
      )}
      {erasedCount > 0 && (
        <p class="notice plain" role="status">
          The phrase is erased from this browser.
        </p>
      )}
    </>
  );
}
