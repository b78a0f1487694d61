// Ways to spoil one place in valid arguments.
import fc from "fast-check";
import { awkwardText, sample } from "../../../../support/generated.js";
import { Account } from "../../../../support/index.js";

const MISSING = Symbol("missing");
const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);

/** As JSON text, since JavaScript cannot hold some of them. */
const NUMBERS = ["-1", "1.5", "1e400", `${2n ** 128n}`, "9".repeat(400)];
const NUMERALS = ["", "-1", "1.5", "1e3", " 1", "0x10", "+1", "١", "１", `${2n ** 128n}`].map((text) =>
  JSON.stringify(text),
);
const NOT_TEXT = [...NUMBERS, "7", "true", "[]", "{}", nested(30), '{"__proto__":"a"}'];
const ODD_TEXT = [
  '""',
  '"\\ud800"',
  '"a\\u0000b.near"',
  '"аlice.near"',
  '"\\u202eraen.ecila"',
  '"A.near"',
  '"a..b"',
  `"${"😀".repeat(61)}"`,
];

const WRONG_VALUES = {
  bigint: [...NUMBERS, ...NUMERALS, "true", "[]", "{}"],
  number: [...NUMBERS, ...NUMERALS, `${2 ** 53}`, "true", "[]", "{}"],
  boolean: ["0", '"true"', "[]", "{}"],
  string: NOT_TEXT,
  account: [...NOT_TEXT, ...ODD_TEXT, `"${"a".repeat(65)}"`],
  key: [...NOT_TEXT, ...ODD_TEXT, '"ed25519:"', `"ed25519:${"1".repeat(31)}"`, `"rsa:${"1".repeat(32)}"`],
  list: ["7", '"[]"', "true", "{}", '{"length":1}'],
  object: ["7", '"{}"', "true", "[7]", nested(30)],
};

function kindOf(value) {
  if (typeof value !== "object") return typeof value;
  if (value instanceof Account) return "account";
  if (value.publicKey) return "key";
  return Array.isArray(value) ? "list" : "object";
}

const hasParts = (value) => ["list", "object"].includes(kindOf(value));

/** Every place in the arguments: `{ path, kind }`. */
function placesIn(value, path = []) {
  const inner = hasParts(value) ? Object.entries(value).flatMap(([name, part]) => placesIn(part, [...path, name])) : [];
  return [{ path, kind: kindOf(value) }, ...inner];
}

/** The arguments as JSON, with `text` at `path` if one is given. */
export function toJson(value, path = null, text) {
  if (path?.length === 0) return text;
  if (!hasParts(value)) return JSON.stringify(typeof value === "bigint" ? `${value}` : value);
  const parts = Object.entries(value)
    .map(([name, part]) => [name.replace("!", ""), toJson(part, path?.[0] === name ? path.slice(1) : null, text)])
    .filter(([, json]) => json !== MISSING);
  if (Array.isArray(value)) return `[${parts.map(([, json]) => json)}]`;
  return `{${parts.map(([name, json]) => `"${name}":${json}`)}}`;
}

/** For each place in the arguments, `count` copies of them as JSON, with a value from `valuesAt` in that place. */
export function spoilt(method, args, valuesAt, count) {
  return placesIn(args).flatMap((place) =>
    sample(valuesAt(place), count, `${method} ${place.path}`).map((text) => toJson(args, place.path, text)),
  );
}

/** What can be put at a place to make the arguments wrong. */
export function wrongValuesAt({ path, kind }) {
  const isRequired = path.at(-1)?.endsWith("!");
  const wrongType = { weight: 8, arbitrary: fc.constantFrom(...WRONG_VALUES[kind]) };
  const absent = { weight: isRequired ? 3 : 0, arbitrary: fc.constantFrom(MISSING, "null") };
  return fc.oneof(wrongType, absent, {
    weight: 1,
    arbitrary: fc.constantFrom(nested(65), nested(5000), "NaN", '"\n"'),
  });
}

/** Any JSON at all, which may happen to be right. */
export const anyValue = fc.oneof(
  fc.json({ maxDepth: 3, stringUnit: "binary" }),
  fc.string({ unit: "binary", maxLength: 130, size: "max" }).map((text) => JSON.stringify(text)),
  awkwardText.map((text) => JSON.stringify(text)),
  fc.constantFrom(
    ...ODD_TEXT,
    `"${2n ** 128n - 1n}"`,
    `"${2n ** 64n - 1n}"`,
    `"${10n ** 34n}"`,
    `${2 ** 53 - 1}`,
    "-0",
    "0",
  ),
);
