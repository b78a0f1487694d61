// How a name is written, and how a note is.
import { isKnownSymbol } from "./shapes";

/** The small words that names have. */
const PARTICLE = /^(de[lnr]?|d[aiou]s?|l[ae]|v[ao]n|bin|[ae]l|ten|y|e)$/;

const wordsOf = (label: string) => label.split(/\s+/).filter((word) => !PARTICLE.test(word));
export const isFullName = (label: string) =>
  wordsOf(label).length > 1 && wordsOf(label).every((word) => /^\p{Lu}\P{Lu}/u.test(word) && !isKnownSymbol(word));
export const isShouted = (label: string) => /\p{Lu}{3}/u.test(label) && !/\p{Ll}/u.test(label);
export const hasSeveralWords = (label: string) => /\s/.test(label);

export function isSentence(label: string): boolean {
  const words = wordsOf(label);
  const lowerCase = words.filter((word) => /^\p{Ll}/u.test(word)).length;
  const isPunctuated =
    /^[*#(（†※=-]|^\/\/|[:：。]|\d[-./]\d+[-./]\d/.test(label) ||
    (/[.!?]$/.test(label) && words.length > 1 && !/\b\p{Lu}\p{Ll}{0,3}\.$/u.test(label));
  const isLongUnspaced = /[\p{sc=Han}\p{sc=Hiragana}]{8}/u.test(label);
  return isPunctuated || isLongUnspaced || words.length > 5 || (lowerCase > 1 && words.length > 2);
}

const longestWord = (label: string) => Math.max(0, ...wordsOf(label.slice(0, 200)).map((word) => word.length));
const hasSmallWord = (label: string) => /^\p{Lu}/u.test(label) && wordsOf(label).some((word) => /^\p{Ll}/u.test(word));

/** Gives a test for what none of the people's labels comes near: in length, in words, or in a small word or a digit. */
export function beyondAll(labels: string[]): (label: string, isOdd: boolean) => boolean {
  const most = (measure: (label: string) => number) => Math.max(...labels.map(measure));
  const [length, words, wordLength] = [
    most((one) => one.length),
    most((one) => wordsOf(one).length),
    most(longestWord),
  ];
  const unseen = [hasSmallWord, (label: string) => /\d/.test(label) && hasSeveralWords(label)].filter(
    (test) => !labels.some(test),
  );
  return (label, isOdd) =>
    labels.length > 1 &&
    (label.length > Math.max(length * 2, 20) ||
      wordsOf(label).length > Math.max(words + 1, 4) ||
      (isOdd && longestWord(label) > Math.max(wordLength, 7) + 2) ||
      unseen.some((test) => test(label)));
}
