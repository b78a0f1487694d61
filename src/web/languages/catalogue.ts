// The shape of a language's words. English sets it, so a message that another language lacks fails the type check.
import type { en } from "./en";

export type English = typeof en;

/** A heading and the sentence under it. */
export interface Titled {
  title: string;
  text: string;
}

/** One wording for each of the language's plural categories. */
export type Counted = Partial<Record<Intl.LDMLPluralRule, string>> & { other: string };

export type Catalogue = {
  [Key in keyof English]: English[Key] extends string ? string : English[Key] extends Titled ? Titled : Counted;
};

export type KeyOf<Kind> = { [Key in keyof English]: English[Key] extends Kind ? Key : never }[keyof English];

/** The names in braces. */
export type SlotsIn<Text> = Text extends `${string}{${infer Slot}}${infer Rest}` ? Slot | SlotsIn<Rest> : never;
