// Puts the current language's words together with their values.
import { h, type ComponentChildren } from "preact";
import type { Catalogue, Counted, English, KeyOf, SlotsIn, Titled } from "./catalogue";
import { en } from "./en";

/** What goes in these slots must read the same in every language, so a browser's translator is kept away from it. */
const NAME_SLOTS = ["account", "ending", "host", "keys", "method", "sender"] as const;

type Values<Text> = [SlotsIn<Text>] extends [never] ? [] : [Record<SlotsIn<Text>, string | number>];
type Said<Text> = [SlotsIn<Text> & (typeof NAME_SLOTS)[number]] extends [never] ? string : ComponentChildren;

let current: { words: Catalogue; locale: string } = { words: en, locale: "en" };

/** `locale` may add the visitor's region to the catalogue's language. */
export function speak(words: Catalogue, locale: string): void {
  current = { words, locale };
}

export const currentLocale = (): string => current.locale;

export const untranslated = (text: string | number): ComponentChildren =>
  h("bdi", { class: "name", translate: false }, text);

function fill(template: string, values: Record<string, string | number> = {}): ComponentChildren {
  const parts = template.split(/\{(\w+)\}/).map((part, index) => {
    if (index % 2 === 0) return part;
    return NAME_SLOTS.some((slot) => slot === part) ? untranslated(values[part] ?? "") : `${values[part]}`;
  });
  return parts.every((part) => typeof part === "string") ? parts.join("") : parts;
}

export const say = <Key extends KeyOf<string>>(key: Key, ...[values]: Values<English[Key]>) =>
  fill(current.words[key] as string, values) as Said<English[Key]>;

/** For a screen or a notice. */
export function sayTitled<Key extends KeyOf<Titled>>(key: Key, ...[values]: Values<English[Key]["text"]>) {
  const { title, text } = current.words[key] as Titled;
  return { title, text: fill(text, values) as Said<English[Key]["text"]> };
}

export const sayTitle = (key: KeyOf<Titled>): string => current.words[key].title;

/** `shown` is for a count that a `number` cannot hold exactly. */
export function sayCounted(key: KeyOf<Counted>, count: number, shown = count.toLocaleString(current.locale)): string {
  const forms = current.words[key];
  return (forms[new Intl.PluralRules(current.locale).select(count)] ?? forms.other).replace("{count}", shown);
}
