import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Client, LinkTerms } from "../../client";
import { passwordKeyOf, refusalOf } from "../../client/claims/terms";
import { isLinkdropError, LinkdropError } from "../../client/errors";
import { view } from "../../client/near/query";
import { claimPassword } from "../../client/passwords";
import { say } from "../languages/say";
import { Field } from "../ui/controls";
import type { Setback } from "./use-link";

/** Other contracts do not say that they need a password, so any refusal of theirs may be for the lack of one. */
export const mayBeForPassword = ({ isOurs }: LinkTerms, error: unknown): boolean =>
  isLinkdropError(error, "WrongPassword", "PasswordRequired") || (!isOurs && isLinkdropError(error, "ClaimFailed"));

/** Costs the link nothing. A link has either a hash for each use or one for all, and does not tell which. */
async function checkPassword(client: Client, terms: LinkTerms, password: string): Promise<void> {
  if (password === "") throw new LinkdropError("PasswordRequired", "This link needs its password.");
  for (const use of [terms.use, undefined]) {
    const args = { key: terms.publicKey, password: claimPassword({ password, publicKey: passwordKeyOf(terms), use }) };
    if (refusalOf(await view(client, { method: "get_claim_status", args }))?.code !== "WrongPassword") return;
  }
  throw new LinkdropError("WrongPassword", "That password is wrong.");
}

export interface Password {
  password?: string;
  /** Empty if the link needs none. */
  field: ComponentChildren;
  isAccepted: boolean;
  /** Throws unless the contract accepts what has been typed. */
  check(): Promise<void>;
}

export function usePassword(client: Client, terms: LinkTerms, setback?: Setback): Password {
  const isInDoubt = mayBeForPassword(terms, setback?.error);
  const [text, setText] = useState(setback?.password ?? "");
  const [accepted, setAccepted] = useState(isInDoubt ? undefined : setback?.password);
  const field = (terms.needsPassword || isInDoubt) && (
    <Field
      label={say(terms.needsPassword ? "password" : "passwordIfAny")}
      value={text}
      onInput={setText}
      hint={{ tone: "plain", text: say("passwordHint") }}
      isSecret
      isOptional={!terms.needsPassword}
    />
  );
  return {
    password: text || undefined,
    field,
    isAccepted: !terms.needsPassword || accepted === text,
    check: () => checkPassword(client, terms, text).then(() => setAccepted(text)),
  };
}
