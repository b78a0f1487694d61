// Anyone can call a token NEAR, in any spelling that reads the same.

/** Each letter may be a digit that resembles it, or any letter of the alphabets that have doubles of Latin ones. */
const DOUBLE = "[^\\p{ASCII}\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}]";
const NEAR = new RegExp(`^\\d*(N|${DOUBLE})([E3]|${DOUBLE})([A4]|${DOUBLE})(R|${DOUBLE})\\d*$|^\\d*N$`, "u");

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
