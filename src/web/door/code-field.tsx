import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { parseLink } from "../../client";
import { Button, Field, Form } from "../ui/controls";

/** Not every handheld scanner ends with Enter. */
const TYPING_ENDS_AFTER_MS = 500;

function isWholeLink(text: string): boolean {
  try {
    return !parseLink(text).mayBeCutShort;
  } catch {
    return false;
  }
}

/** Takes a pasted link, or what a handheld scanner types, wherever the focus is. */
export function CodeField({ onCode }: { onCode: (code: string) => void }) {
  const [text, setText] = useState("");
  const box = useRef<HTMLDivElement>(null);
  const typingEnds = useRef<ReturnType<typeof setTimeout>>(undefined);

  useLayoutEffect(() => {
    function takeFocus({ key, ctrlKey, metaKey }: KeyboardEvent) {
      const isTyping = ctrlKey || metaKey ? key === "v" : key.length === 1 && key !== " ";
      if (isTyping) box.current?.querySelector("input")?.focus({ preventScroll: true });
    }
    addEventListener("keydown", takeFocus);
    return () => {
      removeEventListener("keydown", takeFocus);
      clearTimeout(typingEnds.current);
    };
  }, []);

  function submit(code: string) {
    clearTimeout(typingEnds.current);
    setText("");
    onCode(code);
  }

  function onInput(value: string) {
    setText(value);
    clearTimeout(typingEnds.current);
    if (value.length !== text.length + 1) return;
    typingEnds.current = setTimeout(() => isWholeLink(value) && submit(value), TYPING_ENDS_AFTER_MS);
  }

  return (
    <div ref={box}>
      <Form onSubmit={() => submit(text)}>
        <Field label="Or paste a ticket's link" value={text} onInput={onInput} />
        <Button kind="secondary">Check the ticket</Button>
      </Form>
    </div>
  );
}
