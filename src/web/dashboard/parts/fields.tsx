// Form controls that show their own error, in place of their note.
import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";
import { Icon } from "../../ui/icon";

export interface Bound {
  value: string;
  onInput: (value: string) => void;
  error?: string;
}

interface Labelled {
  label: ComponentChildren;
  note?: ComponentChildren;
  error?: string;
}

interface ControlAttributes {
  id: string;
  "aria-invalid": boolean;
  "aria-describedby": string;
}

function Framed({
  label,
  note,
  error,
  children,
}: Labelled & { children: (own: ControlAttributes) => ComponentChildren }) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <div class="entry">{children({ id, "aria-invalid": error !== undefined, "aria-describedby": `${id}-hint` })}</div>
      <p id={`${id}-hint`} class={`hint ${error === undefined ? "plain" : "bad"}`} aria-live="polite">
        {error ?? note}
      </p>
    </div>
  );
}

/** Takes the keyboard to a field, unfolding whatever it is folded away in. */
export function reveal(field: HTMLElement): void {
  for (let part = field.closest("details"); part; part = part.parentElement?.closest("details") ?? null)
    part.open = true;
  field.focus();
}

const TEXT_KINDS = {
  words: { type: "text" },
  name: { type: "text", autocapitalize: "none" },
  count: { type: "text", inputMode: "numeric" },
  // A phone's decimal pad may have only a comma, which an amount cannot have.
  amount: { type: "text", autocapitalize: "none" },
  address: { type: "text", inputMode: "url", autocapitalize: "none" },
  time: { type: "datetime-local" },
  search: { type: "search" },
} as const;

interface TextProps extends Labelled, Bound {
  kind?: keyof typeof TEXT_KINDS;
  unit?: string;
}

export const Text = ({ kind = "words", unit, value, onInput, ...frame }: TextProps) => (
  <Framed {...frame}>
    {(own) => (
      <>
        <input
          {...own}
          {...(TEXT_KINDS[kind] as object)}
          value={value}
          onInput={({ currentTarget }) => onInput(currentTarget.value)}
          // The browser itself refuses a time that is half typed.
          onInvalid={({ currentTarget }) => reveal(currentTarget)}
          autocomplete="off"
          // Some spell checkers send what is typed to a server.
          spellcheck={false}
        />
        {unit && <span translate={false}>{unit}</span>}
      </>
    )}
  </Framed>
);

export type Choices = [value: string, label: string][];

export const Select = ({ choices, value, onInput, ...frame }: Labelled & Bound & { choices: Choices }) => (
  <Framed {...frame}>
    {(own) => (
      <select {...own} value={value} onChange={({ currentTarget }) => onInput(currentTarget.value)}>
        {choices.map(([choice, label]) => (
          <option value={choice}>{label}</option>
        ))}
      </select>
    )}
  </Framed>
);

interface CheckProps {
  isOn: boolean;
  onChange: (isOn: boolean) => void;
  children: ComponentChildren;
}

export const Check = ({ isOn, onChange, children }: CheckProps) => (
  <label class="check">
    <input type="checkbox" checked={isOn} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
    <span>{children}</span>
  </label>
);

interface TilesProps<Value> {
  label: string;
  value: Value;
  onInput: (value: Value) => void;
  tiles: [value: Value, content: ComponentChildren][];
}

export function Tiles<Value extends string>({ label, value, onInput, tiles }: TilesProps<Value>) {
  const name = useId();
  return (
    <div class="tiles" role="radiogroup" aria-label={label}>
      {tiles.map(([choice, content]) => (
        <label key={choice}>
          <input type="radio" name={name} checked={choice === value} onChange={() => onInput(choice)} />
          <span class="names">{content}</span>
        </label>
      ))}
    </div>
  );
}

/** The input covers the whole box, so the browser itself takes a dropped file. */
export function FilePicker({ label, note, error, onFile }: Labelled & { onFile: (file: File) => void }) {
  const id = useId();
  const [isOver, setOver] = useState(false);
  function take(input: HTMLInputElement) {
    const file = input.files?.[0];
    // The same file can then be chosen again, once it is corrected.
    input.value = "";
    if (file) onFile(file);
  }
  return (
    <div class={isOver ? "picker over" : "picker"}>
      <Icon name="box" />
      <label for={id}>{label}</label>
      <p id={`${id}-hint`} class={`hint ${error === undefined ? "plain" : "bad"}`}>
        {error ?? note}
      </p>
      <input
        id={id}
        type="file"
        aria-invalid={error !== undefined}
        aria-describedby={`${id}-hint`}
        onChange={({ currentTarget }) => take(currentTarget)}
        onDragEnter={() => setOver(true)}
        onDragLeave={() => setOver(false)}
        onDrop={() => setOver(false)}
      />
    </div>
  );
}

/** Text to take elsewhere. It can be selected by hand where the clipboard is closed to the page. */
export function Copyable({ label, note, text }: Labelled & { text: string }) {
  const [result, setResult] = useState<{ text: string; words: string }>();
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setResult({ text, words: "Copied." });
    } catch {
      setResult({ text, words: "This browser does not let the page copy. Select the text and copy it yourself." });
    }
  }
  return (
    <Framed label={label} note={result?.text === text ? result.words : note}>
      {(own) => (
        <>
          <input {...own} type="text" readOnly value={text} onFocus={({ currentTarget }) => currentTarget.select()} />
          <button class="button quiet" type="button" onClick={copy} aria-label={`Copy: ${label}`}>
            Copy
          </button>
        </>
      )}
    </Framed>
  );
}
