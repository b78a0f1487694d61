import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { NODE_IS_BUSY } from "../config";
import { sayTitled } from "../languages/say";
import { Icon, type IconName } from "./icon";

export type Tone = "good" | "warn" | "bad" | "plain";

/** Something to tell the visitor, either as a whole screen or as a notice on one. */
export interface Message {
  title: string;
  text?: ComponentChildren;
  icon?: IconName;
  tone?: Tone;
}

export function Screen({ title, text, icon, tone = "good", children }: Message & { children?: ComponentChildren }) {
  const heading = useRef<HTMLHeadingElement>(null);
  // Keyboards and screen readers start each screen from its top.
  useLayoutEffect(() => {
    heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [title]);
  return (
    <main class="card">
      <div class="heading">
        {icon && (
          <span class={`emblem ${tone}`}>
            <Icon name={icon} />
          </span>
        )}
        <h1 ref={heading} tabIndex={-1} dir="auto">
          {title}
        </h1>
        {text && <p>{text}</p>}
      </div>
      {children}
    </main>
  );
}

export function Waiting({ title, text }: Message) {
  const [isBusy, setBusy] = useState(false);
  useLayoutEffect(() => {
    const show = () => setBusy(true);
    addEventListener(NODE_IS_BUSY, show);
    return () => removeEventListener(NODE_IS_BUSY, show);
  }, []);
  return (
    <Screen icon="spinner" tone="plain" title={title} text={text}>
      {isBusy && <Notice tone="plain" {...sayTitled("networkBusy")} />}
    </Screen>
  );
}

export const Notice = ({ title, text, tone = "bad" }: Message) => (
  <p class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
    <strong>{title}</strong> {text}
  </p>
);
