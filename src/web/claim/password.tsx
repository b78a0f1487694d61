import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { isLinkdropError, type LinkTerms } from "../../client";
import { Field } from "../ui/controls";
import type { Setback } from "./use-link";

/** The link's password, and its field if it needs one. Other contracts do not say, so a refusal brings the field up. */
export function usePassword(preview: LinkTerms, setback?: Setback): { password?: string; field: ComponentChildren } {
  const [text, setText] = useState(setback?.password ?? "");
  const mayNeedOne = !preview.isOurs && isLinkdropError(setback?.error, "ClaimFailed");
  const field = (preview.needsPassword || mayNeedOne) && (
    <Field
      label={mayNeedOne ? "Password, if the link has one" : "Password"}
      value={text}
      onInput={setText}
      hint={{ tone: "plain", text: "The link's sender gives it to you." }}
      isSecret
      isOptional={mayNeedOne}
    />
  );
  return { password: text || undefined, field };
}
