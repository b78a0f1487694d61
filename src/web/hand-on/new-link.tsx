import { say } from "../languages/say";
import { QrCode } from "../ticket/qr-code";
import { Button, Field } from "../ui/controls";
import { CopyButton } from "../ui/copy-button";

/** A link to scan, copy or share. */
export function NewLink({ url }: { url: string }) {
  // Closing the share sheet counts as a failure.
  const share = () => void navigator.share({ url }).catch(() => undefined);
  return (
    <div class="stack">
      <QrCode text={url} label={say("newLinkCode")} />
      <Field label={say("newLink")} value={url} onInput={() => undefined} isFixed />
      <div class="actions pair">
        {"share" in navigator && <Button onClick={share}>{say("share")}</Button>}
        <CopyButton text={url} />
      </div>
    </div>
  );
}
