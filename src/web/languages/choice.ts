// Which language the claim page speaks. English is built in, and each of the others is fetched when it is chosen.
import { StoredValue } from "../storage";
import type { Catalogue } from "./catalogue";
import { en } from "./en";
import { speak } from "./say";

export const LANGUAGES = {
  en: { name: "English", load: async () => en },
  es: { name: "Español", load: async () => (await import("./es")).es },
  pt: { name: "Português", load: async () => (await import("./pt")).pt },
  fr: { name: "Français", load: async () => (await import("./fr")).fr },
  ru: { name: "Русский", load: async () => (await import("./ru")).ru },
  uk: { name: "Українська", load: async () => (await import("./uk")).uk },
  vi: { name: "Tiếng Việt", load: async () => (await import("./vi")).vi },
  zh: { name: "中文", load: async () => (await import("./zh")).zh },
} satisfies Record<string, { name: string; load: () => Promise<Catalogue> }>;

export type Language = keyof typeof LANGUAGES;

export const isLanguage = (code: unknown): code is Language => Object.hasOwn(LANGUAGES, `${code}`);

const languageOf = (locale: string) => locale.split("-")[0]?.toLowerCase();

const chosen = new StoredValue<{ language: string | null }>("localStorage", "linkdrop-language/1", { language: null });

/** The visitor's own choice, or else the first of the browser's languages that the page speaks. */
export const preferredLanguage = (): Language =>
  [chosen.read().language, ...navigator.languages.map(languageOf)].find(isLanguage) ?? "en";

/** The browser's region decides how dates and numbers look, unless `Intl` cannot read its tag. */
function localeFor(language: Language): string {
  try {
    return Intl.getCanonicalLocales(navigator.languages.find((tag) => languageOf(tag) === language))[0] ?? language;
  } catch {
    return language;
  }
}

let latestWish: Language | undefined;

export async function loadLanguage(language: Language): Promise<void> {
  latestWish = language;
  const words = await LANGUAGES[language].load();
  if (language !== latestWish) return;
  speak(words, localeFor(language));
  document.documentElement.lang = language;
}

export function chooseLanguage(language: Language): Promise<void> {
  chosen.change({ language });
  return loadLanguage(language);
}
