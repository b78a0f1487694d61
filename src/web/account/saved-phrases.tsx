import { useState } from "preact/hooks";
import type { Session } from "../claim/session";
import { say } from "../languages/say";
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
              <summary>{say("phraseOf", { account: accountId })}</summary>
              <Form onSubmit={() => erase(phrase)}>
                <PhraseWords accountId={accountId} phrase={phrase} />
                <p class="small">{say("eraseAdvice")}</p>
                <Acknowledgement>{say("haveOwnCopy")}</Acknowledgement>
                <Button kind="secondary">{say("erase")}</Button>
              </Form>
            </details>
          ),
      )}
      {erasedCount > 0 && (
        <p class="notice plain" role="status">
          {say("erased")}
        </p>
      )}
    </>
  );
}
