import { useState } from "preact/hooks";
import { say } from "../languages/say";
import { Button } from "./controls";

export function CopyButton({ text }: { text: string }) {
  const [label, setLabel] = useState<"copy" | "copied" | "cannotCopy">("copy");
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setLabel("copied");
    } catch {
      setLabel("cannotCopy");
    }
  }
  return (
    <Button kind="secondary" onClick={copy}>
      <span aria-live="polite">{say(label)}</span>
    </Button>
  );
}
