// Anyone can call a token NEAR, in any spelling that reads the same.

/** Each letter's doubles among the digits and in Latin, Greek, Cyrillic, Cherokee, Coptic and Lisu capitals. */
const LETTERS = ["NɴŊΝИЛПՈⲚꓠ", "E3ᴇƐΕΣЕЄᎬⲈꓰ", "A4ᴀⱭΑΛАᎪⲀꓮ", "RʀƦЯГᎡᏒꓣ"];
const NEAR = new RegExp(`^\\d*(${LETTERS.map((doubles) => `[${doubles}]`).join("")}|N)\\d*$`, "u");

const wordsOf = (text: string) =>
  text
    .normalize("NFKD")
    .replace(/[\p{M}\p{DI}]/gu, "")
    .toUpperCase()
    .split(/[^\p{L}\d]+/u);

/** Whether the whole text reads as NEAR or its sign, Ⓝ, with or without an amount. */
export const readsAsNear = (text: string): boolean => NEAR.test(wordsOf(text).join(""));

/** A symbol follows an amount, so one word of it is enough to mislead. "wNEAR" is a word of its own. */
export const symbolReadsAsNear = (symbol: string): boolean => [symbol, ...wordsOf(symbol)].some(readsAsNear);
