import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { say } from "../languages/say";
import { Icon } from "./icon";
import type { Tone } from "./screen";

interface ButtonProps {
  kind?: "primary" | "secondary" | "quiet";
  /** Without it, the button submits its form. */
  onClick?: () => void;
  /** It stays focusable, so a keyboard keeps its place. */
  isBusy?: boolean;
  children: ComponentChildren;
}

export const Button = ({ kind = "primary", onClick, isBusy, children }: ButtonProps) => (
  <button class={`button ${kind}`} type={onClick ? "button" : "submit"} onClick={onClick} aria-busy={isBusy}>
    {children}
    {isBusy && <Icon name="spinner" />}
  </button>
);

export const BackButton = ({ onClick }: { onClick: () => void }) => (
  <Button kind="quiet" onClick={onClick}>
    {say("back")}
  </Button>
);

interface LinkButtonProps extends Pick<ButtonProps, "kind" | "children"> {
  href: string;
  /** For a look elsewhere, after which the visitor still needs this page. */
  opensTab?: boolean;
}

export const LinkButton = ({ kind = "primary", href, opensTab, children }: LinkButtonProps) => (
  <a class={`button ${kind}`} href={href} rel="noreferrer" target={opensTab ? "_blank" : undefined}>
    {children}
  </a>
);

export const Form = ({ onSubmit, children }: { onSubmit: () => void; children: ComponentChildren }) => (
  <form
    class="stack"
    onSubmit={(event) => {
      event.preventDefault();
      onSubmit();
    }}
  >
    {children}
  </form>
);

export interface Hint {
  tone: Tone;
  text: ComponentChildren;
}

interface FieldProps {
  label: string;
  value: string;
  onInput: (value: string) => void;
  hint?: Hint | null;
  suffix?: string;
  isSecret?: boolean;
  isFixed?: boolean;
  isOptional?: boolean;
}

export function Field({ label, value, onInput, hint, suffix, isSecret, isFixed, isOptional }: FieldProps) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <div class="entry">
        <input
          id={id}
          {...(isSecret ? { type: "password" } : { type: "text" })}
          value={value}
          onInput={({ currentTarget }) => onInput(currentTarget.value)}
          required={!isOptional}
          readOnly={isFixed}
          autocomplete="off"
          autocapitalize="none"
          // Some spell checkers send what is typed to a server.
          spellcheck={false}
          aria-invalid={hint?.tone === "bad"}
          aria-describedby={`${id}-hint`}
        />
        {suffix && <span translate={false}>{suffix}</span>}
      </div>
      <p id={`${id}-hint`} class={`hint ${hint?.tone ?? "plain"}`} aria-live="polite">
        {hint?.text}
      </p>
    </div>
  );
}

/** Its form cannot be sent until it is ticked. */
export const Acknowledgement = ({ children }: { children: ComponentChildren }) => (
  <label class="check">
    <input type="checkbox" required />
    <span>{children}</span>
  </label>
);
