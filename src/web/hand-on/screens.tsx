// Passing a link to a friend. The new secret is stored first, so that closing the tab at any moment loses nothing.
import { useEffect, useState } from "preact/hooks";
import { isLinkdropError } from "../../client/errors";
import { generateKeyPair, keyPairOf } from "../../client/keys";
import { moveLink } from "../../client/moves/move";
import { SavedPhrases } from "../account/saved-phrases";
import { isUnsettled, linkHere, type Session } from "../claim/session";
import { say, sayTitle, sayTitled } from "../languages/say";
import { messageFor } from "../messages";
import { AnotherLinkButton } from "../onward/links";
import { Acknowledgement, BackButton, Button, Form } from "../ui/controls";
import { Notice, Screen, Waiting } from "../ui/screen";
import { NewLink } from "./new-link";
import { handingOnOf } from "./state";

interface HandOnProps {
  session: Session;
  /** Whether the page has found the old link's key gone. */
  isGone: boolean;
  onBack: () => void;
}

type Place = { step: "ask" | "unsaved" | "moving" | "moved" } | { step: "failed"; error: unknown };

export function HandOn({ session, isGone, onBack }: HandOnProps) {
  const { client, link, memory } = session;
  const kept = handingOnOf(session);
  const { secretKey, stage } = kept.read();
  const [place, setPlace] = useState<Place>({ step: stage ?? (secretKey && isGone ? "moving" : "ask") });
  const url = secretKey && linkHere({ ...link, secretKey });

  async function move(newSecret: string) {
    setPlace({ step: "moving" });
    try {
      // Another tab may have finished it, and the friend may have claimed since.
      if (kept.read().stage !== "moved") {
        kept.change({ stage: "moving" });
        await moveLink(client, { ...link, newPublicKey: keyPairOf(newSecret).publicKey });
        kept.change({ stage: "moved", secretKey: newSecret });
      }
      memory.change({ ticket: null });
      setPlace({ step: "moved" });
    } catch (error) {
      setPlace({ step: "failed", error });
    }
  }
  function start() {
    const newSecret = kept.read().secretKey ?? generateKeyPair().secretKey;
    if (kept.read().stage !== "moved") kept.change({ secretKey: newSecret });
    if (kept.isSaved) void move(newSecret);
    else setPlace({ step: "unsaved" });
  }
  const resume = () => void (secretKey && move(secretKey));
  useEffect(() => void (place.step === "moving" && resume()), []);

  function back() {
    if (kept.read().stage === "moving") kept.change({ stage: null });
    onBack();
  }
  function erase() {
    kept.change({ secretKey: null });
    setPlace({ step: "moved" });
  }

  switch (place.step) {
    case "ask":
      return (
        <Screen icon="link" {...sayTitled("handOn")}>
          <div class="actions">
            <Button onClick={start}>{say("makeNewLink")}</Button>
            <BackButton onClick={back} />
          </div>
        </Screen>
      );
    case "unsaved":
      return (
        <Screen icon="alert" tone="warn" {...sayTitled("noStorage")}>
          {url && <NewLink url={url} />}
          <Form onSubmit={resume}>
            <Acknowledgement>{say("haveOwnCopy")}</Acknowledgement>
            <Button>{sayTitle("handOn")}</Button>
          </Form>
          <BackButton onClick={back} />
        </Screen>
      );
    case "moving":
      return <Waiting {...sayTitled("sending")} />;
    case "failed": {
      const { error } = place;
      const mayHaveMoved = isUnsettled(error);
      // An earlier claim's result would hide a link that turns out to have moved.
      const canGoBack = !mayHaveMoved || memory.read().receipts.length === 0;
      return (
        <Screen {...messageFor(error)} {...(mayHaveMoved && { text: say("mayHaveMoved") })}>
          {isLinkdropError(error, "UnknownKey") ? (
            <AnotherLinkButton />
          ) : (
            <div class="actions">
              <Button onClick={resume}>{say("tryAgain")}</Button>
              {canGoBack && <BackButton onClick={back} />}
            </div>
          )}
          <SavedPhrases memory={memory} />
        </Screen>
      );
    }
    case "moved":
      return (
        <Screen icon="check" {...sayTitled("handedOn")} {...(!url && { text: say("newLinkErased") })}>
          {url && <NewLink url={url} />}
          {url && !kept.isSaved && <Notice tone="warn" {...sayTitled("noStorage")} />}
          {url && (
            <details class="saved">
              <summary>{say("erase")}</summary>
              <Form onSubmit={erase}>
                <p class="small">{say("eraseAdvice")}</p>
                <Acknowledgement>{say("friendHasIt")}</Acknowledgement>
                <Button kind="secondary">{say("erase")}</Button>
              </Form>
            </details>
          )}
          <SavedPhrases memory={memory} />
        </Screen>
      );
  }
}
