import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import type { Tone } from "./screen";

interface ButtonProps {
  kind?: "primary" | "secondary" | "quiet";
  /** Without it, the button submits its form. */
  onClick?: () => void;
  children: ComponentChildren;
}

export const Button = ({ kind = "primary", onClick, children }: ButtonProps) => (
  <button class={`button ${kind}`} type={onClick ? "button" : "submit"} onClick={onClick}>
    {children}
  </button>
);

export const LinkButton = ({ kind = "primary", href, children }: Omit<ButtonProps, "onClick"> & { href: string }) => (
  <a class={`button ${kind}`} href={href} rel="noreferrer">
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
  text: string;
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
        {suffix && <span>{suffix}</span>}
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
