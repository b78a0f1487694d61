import { useState } from "preact/hooks";
import { say } from "../languages/say";
import { QrCode } from "../ticket/qr-code";
import { Button, Field } from "../ui/controls";

/** A link to scan, copy or share. */
export function NewLink({ url }: { url: string }) {
  const [copyLabel, setCopyLabel] = useState<"copy" | "copied" | "cannotCopy">("copy");
  async function copy() {
    try {
      await navigator.clipboard.writeText(url);
      setCopyLabel("copied");
    } catch {
      setCopyLabel("cannotCopy");
    }
  }
  // Closing the share sheet counts as a failure.
  const share = () => void navigator.share({ url }).catch(() => undefined);
  return (
    <div class="stack">
      <QrCode text={url} label={say("newLinkCode")} />
      <Field label={say("newLink")} value={url} onInput={() => undefined} isFixed />
      <div class="actions pair">
        {"share" in navigator && <Button onClick={share}>{say("share")}</Button>}
        <Button kind="secondary" onClick={copy}>
          <span aria-live="polite">{say(copyLabel)}</span>
        </Button>
      </div>
    </div>
  );
}
