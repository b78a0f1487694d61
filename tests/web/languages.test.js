import test from "ava";
import { LANGUAGES } from "../../src/web/languages/choice.ts";
import { en } from "../../src/web/languages/en.ts";
import { nearText, plainDecimal, decimalText } from "../../src/web/languages/format.ts";
import { say, sayCounted, speak } from "../../src/web/languages/say.ts";

const slotsOf = (text) => (text.match(/\{\w*\}/g) ?? []).sort();
const catalogues = {};
for (const [code, { load }] of Object.entries(LANGUAGES)) catalogues[code] = await load();

function inLanguage(code, locale, words) {
  speak(catalogues[code], locale);
  return words();
}

for (const [code, catalogue] of Object.entries(catalogues)) {
  test(`${code} has every message, with the slots of the English one and the plurals that counts need`, (t) => {
    t.deepEqual(Object.keys(catalogue), Object.keys(en));
    const plurals = new Intl.PluralRules(code);
    const categories = new Set([0.5, 1, 2, 5, 11, 21, 100].map((count) => plurals.select(count))).add("other");
    for (const [key, english] of Object.entries(en)) {
      const message = catalogue[key];
      if (typeof english === "string") t.deepEqual(slotsOf(message), slotsOf(english), key);
      else if (english.title) t.deepEqual([message.title, message.text].map(slotsOf), [[], slotsOf(english.text)], key);
      else {
        t.deepEqual(Object.keys(message).sort(), [...categories].sort(), key);
        for (const form of Object.values(message)) t.deepEqual(slotsOf(form), ["{count}"], key);
      }
    }
  });
}

test("counts take their language's plural", (t) => {
  const tokens = (code) => inLanguage(code, code, () => [1, 2, 5, 21].map((count) => sayCounted("tokenCount", count)));
  t.deepEqual(tokens("en"), ["1 token", "2 tokens", "5 tokens", "21 tokens"]);
  t.deepEqual(tokens("ru"), ["1 токен", "2 токена", "5 токенов", "21 токен"]);
});

test("an amount is written the local way, and keeps every digit", (t) => {
  const amount = 1234_500n * 10n ** 21n;
  t.is(
    inLanguage("en", "en-GB", () => nearText(amount)),
    "1,234.5 NEAR",
  );
  t.is(
    inLanguage("pt", "pt-BR", () => nearText(amount)),
    "1.234,5 NEAR",
  );
  t.is(
    inLanguage("en", "en", () => nearText(1n)),
    `0.${"0".repeat(23)}1 NEAR`,
  );
  t.is(
    inLanguage("en", "en", () => decimalText(plainDecimal(2n ** 128n - 1n, 6)).replaceAll(",", "")),
    "340282366920938463463374607431768.211455",
  );
});

test("a stranger's text fills its slot as it is", (t) => {
  t.is(
    inLanguage("en", "en", () => say("pictureOf", { name: "$& {name}" })),
    "Picture of $& {name}",
  );
});
