// Words that the built code must go on using: error codes, event names and the browser's storage keys. A type can
// go on listing a code that nothing throws, and the command's own codes are in no type.
import { readFileSync } from "node:fs";
import { byContract, contractFiles, contractScript, filesIn } from "./checkout.js";

const QUOTED = /"(\w+)"/g;
const STORAGE_KEY = /["`]([a-z-]+(?:\/\d+\/|-v\d+))(?:\$\{|")/g;
const THROWN = /new (?:Command|Linkdrop)Error\(\s*"(\w+)"/g;
const LISTED_CODE = /^ {2}\| "([A-Z]\w+)"/gm;
const LISTED_EVENT = /(?<=interface \w+Events \{\n(?: .*\n)*) {2}(\w+):/g;

const textOf = (files) => files.map((file) => readFileSync(file, "utf8")).join("\n");

function wordsIn(text, ...patterns) {
  const words = patterns.flatMap((pattern) => Array.from(text.matchAll(pattern), ([, word]) => word));
  return [...new Set(words)].sort();
}

/** A recording picks the words out. Today they need only be there, however the code that uses them is written. */
export function take(checkout, { isRecording } = {}) {
  function usedBy(contract) {
    const used = wordsIn(contractScript(checkout, contract), QUOTED);
    const listed = wordsIn(textOf(contractFiles(checkout, contract, "wire(/.*)?")), LISTED_CODE, LISTED_EVENT);
    return isRecording ? used.filter((word) => listed.includes(word)) : used;
  }
  return {
    ...byContract(usedBy),
    package: wordsIn(textOf(filesIn(checkout, "dist", /\.js$/)), STORAGE_KEY, isRecording ? THROWN : QUOTED),
    pages: wordsIn(textOf(filesIn(checkout, "build/web", /\.js$/)), STORAGE_KEY),
  };
}
