// Generators of calls for the probe contract, by subject.
import fc from "fast-check";

const call = (name, ...args) => fc.tuple(fc.constant(name), ...args);
const textOf = (characters, maxLength = 24) =>
  fc.array(fc.constantFrom(...characters), { maxLength, size: "max" }).map((items) => items.join(""));
const utf8 = (text) => Buffer.from(text).toString("latin1");

const bytes = fc.oneof(
  fc.uint8Array({ maxLength: 70, size: "max" }).map((array) => Buffer.from(array).toString("latin1")),
  textOf("\0\0\x01a\xff"),
);
const anyText = fc.oneof(
  fc.string(),
  fc.string({ unit: fc.nat(0xffff).map((unit) => String.fromCharCode(unit)) }),
  fc.string({ unit: "binary" }),
  textOf(['"', "\\", "\n", "\x1f", "\x7f", "a", "é", "😀", "\ud800", "\udc00"]),
);

/** Sums of powers of two reach every carry and every edge of a limb. */
const edgy = (maxBits) =>
  fc
    .array(
      fc.tuple(
        fc.oneof(
          fc.nat(maxBits),
          fc.nat(maxBits >> 5).map((limb) => limb * 32),
          fc.nat(maxBits >> 5).map((limb) => Math.max(limb * 32 - 1, 0)),
        ),
        fc.constantFrom(1n, -1n),
      ),
      { maxLength: 4 },
    )
    .map((terms) => terms.reduce((sum, [bit, sign]) => sum + (sign << BigInt(bit)), 0n));
const signed = (bits) => fc.bigInt(-(2n ** bits), 2n ** bits);
const bigint = fc.oneof(edgy(256), signed(200n), signed(66n), signed(8n));
const u128 = fc.oneof(edgy(128), signed(128n)).map((value) => BigInt.asUintN(128, value));
const double = fc.oneof(
  fc.double(),
  fc
    .tuple(fc.integer(), fc.integer({ min: -12, max: 22 }))
    .map(([digits, exponent]) => Number(`${digits}e${exponent}`)),
  fc.integer({ min: -1074, max: 1023 }).map((exponent) => 2 ** exponent),
  fc.integer({ min: -99, max: 99 }).map((eighths) => eighths / 8),
);
const numberText = fc.oneof(
  double.map(String),
  fc
    .tuple(bigint, fc.nat(), fc.integer({ min: -400, max: 330 }))
    .map(([whole, part, exponent]) => `${whole}.${part}e${exponent}`),
  bigint.map(String),
  // Halfway between two doubles, and just beyond it.
  fc.constantFrom(
    "9007199254740993",
    "9007199254740993.0",
    `9007199254740993.${"0".repeat(900)}1`,
    "2.4703282292062327e-324",
    "2.4703282292062328e-324",
    "1.7976931348623159e308",
    "-0",
  ),
);

/** The text with one character replaced, inserted or removed, or as it is. */
const damaged = (text, characters) =>
  fc
    .tuple(text, fc.nat(), fc.constantFrom("", ...characters), fc.nat(1), fc.boolean())
    .map(([whole, place, insert, drop, isIntact]) => {
      const at = place % (whole.length + 1);
      return isIntact ? whole : whole.slice(0, at) + insert + whole.slice(at + drop);
    });

const key = fc.oneof(anyText, fc.constantFrom("__proto__", "constructor", "toJSON", "length", "a", "0", "7", "-1"));
const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(anyText, double, fc.maxSafeInteger(), bigint, fc.constantFrom(null, true, false, undefined)),
    fc.array(tie("value"), { maxLength: 4 }),
    fc.array(fc.tuple(key, tie("value")), { maxLength: 6 }).map(Object.fromEntries),
  ),
}));
const space = fc.constantFrom("", "", " ", "\n\t\r");
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      anyText.map((text) => utf8(JSON.stringify(text))),
      numberText,
      fc.constantFrom("true", "false", "null", '"\\u00e9\\uD83D\\ude00\\/\\b"'),
    ),
    fc.array(tie("json"), { maxLength: 4 }).map((items) => `[${items}]`),
    tie("object"),
  ),
  object: fc
    .array(fc.tuple(key, space, tie("json")), { maxLength: 6 })
    .map(
      (members) => `{${members.map(([name, gap, value]) => [utf8(JSON.stringify(name)), ":", value, ""].join(gap))}}`,
    ),
}));
const jsonText = damaged(
  fc.oneof(
    json,
    json.map((value) => ` {"a": ${value} ,"a":[] } `),
  ),
  '{}[],:"\\0-+.eEu \0\x0b\x80\xed\xff',
);

const { field } = fc.letrec((tie) => ({
  field: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(
      anyText,
      bytes,
      u128,
      fc.nat(70),
      edgy(52).map((value) => Math.abs(Number(value)) % 2 ** 53),
      fc.constantFrom(null, true, false, "x".repeat(127), "x".repeat(128), Array(31).fill(0), Array(32).fill(0)),
    ),
    fc.array(tie("field"), { maxLength: 3 }),
  ),
}));

/** A record, and a template that agrees with it in some fields. */
export const recordAndTemplate = fc
  .tuple(fc.nat(300), fc.array(fc.tuple(field, field, fc.boolean()), { maxLength: 23, size: "max" }))
  .map(([version, fields]) => {
    const objectOf = (first, pick) =>
      Object.fromEntries([["version", first], ...fields.map((pair, index) => [`field${index}`, pick(pair)])]);
    return [
      objectOf(version, ([value, standard, isStandard]) => (isStandard ? standard : value)),
      objectOf(1, ([, standard]) => standard),
    ];
  });

export const helperCases = (packRecord) => ({
  encodings: fc.oneof(
    call("base58Encode", fc.oneof(bytes, anyText)),
    call(
      "base58Decode",
      damaged(textOf("11123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz", 90), "0OIl \0é€"),
    ),
    call("hexEncode", fc.oneof(bytes, anyText)),
    call("hexDecode", damaged(textOf("0123456789abcdefABCDEF"), "gG/:@`€")),
    call(
      "base64Decode",
      damaged(
        bytes.map((text) => Buffer.from(text, "latin1").toString("base64")),
        "=-_ A€",
      ),
    ),
    call("utf8Encode", anyText),
    call(
      "utf8Decode",
      fc.oneof(
        damaged(anyText.map(utf8), "\x80\xc0\xe0\xed\xf4\xf8€"),
        textOf("\x7f\x80\x8f\x90\x9f\xa0\xbf\xc1\xc2\xe0\xed\xf0\xf4\xf5", 4),
      ),
    ),
    call("throughUint8Array", fc.oneof(bytes, anyText)),
    call(
      "bytesFromNumbers",
      fc.array(fc.oneof({ arbitrary: fc.nat(255), weight: 12 }, fc.constantFrom(-0, -1, 256, 1.5, "1", 1n, null, NaN))),
    ),
  ),
  "account ids and amounts": fc.oneof(
    call(
      "isAccountId",
      damaged(
        fc.oneof(
          textOf("abz09abz09._-", 8),
          fc.nat(66).map((length) => "a".repeat(length)),
        ),
        "A@`{/:\n\0€",
      ),
    ),
    call("parseUnsigned", damaged(fc.oneof(edgy(129), u128).map(String), "0 +-.ea\n\0€")),
  ),
  "reading JSON": fc.oneof(call("parseJson", jsonText), call("jsonMembers", jsonText)),
  "writing JSON": call("stringifyJson", anyValue),
  records: fc.oneof(
    recordAndTemplate.map((pair) => ["packRecord", ...pair]),
    call(
      "packRecord",
      anyValue.map((value) => ({ version: 1, value })),
      fc.constant({ version: 1, value: [0] }),
    ),
    recordAndTemplate.chain(([record, template]) =>
      call(
        "unpackRecord",
        damaged(fc.constant(packRecord(record, template)), "\0\x7f\x80\xc1\xf0\xf7\xfb\xfc\xfd\xfe"),
        fc.constant(template),
      ),
    ),
  ),
});

const word = textOf("aab0é€", 20);
const step = fc.tuple(
  fc.constantFrom("set", "set", "set", "setB", "delete", "delete", "spread", "extend", "read", "freeze"),
  fc.nat(3),
  fc.constantFrom(..."abcdefghijklm012"),
  fc.nat(9),
);

export const languageCases = {
  "bigint operators": call("bigintOperators", bigint, bigint, fc.bigInt(-140n, 140n)),
  "bigints among numbers and strings": fc.oneof(
    call("mixedOperators", bigint, fc.oneof(double, bigint.map(String), fc.constantFrom(null, undefined, true, "x"))),
    bigint.map((value) => ["mixedOperators", value, Number(value)]),
    call(
      "readBigint",
      damaged(
        fc.oneof(
          bigint.map(String),
          u128.map((value) => `0x${value.toString(16)}`),
        ),
        " -+.ne",
      ),
    ),
  ),
  "numbers as text": fc.oneof(call("printNumber", double, fc.nat(20)), call("readNumber", numberText)),
  strings: call("strings", word, fc.oneof(textOf("ab€", 2), word), fc.nat(22)),
  parameters: fc.oneof(
    call("parameters", fc.dictionary(fc.constantFrom(..."abc"), fc.nat())),
    call("parameters", fc.constant({}), fc.array(fc.nat(), { maxLength: 1 }), fc.nat()),
  ),
  objects: call("objects", fc.array(step, { maxLength: 40, size: "max" })),
  "the order of keys": call(
    "keyOrder",
    fc.array(fc.oneof(fc.nat(99), fc.nat(2 ** 31), word), { maxLength: 60, size: "max" }),
  ),
  "constants and calls": fc.oneof(
    call("constants", fc.boolean(), fc.nat(9)),
    call("directCalls", fc.boolean(), fc.nat(9)),
  ),
  "literals and loops": fc.oneof(
    call("literals", fc.boolean(), fc.constantFrom(undefined, { x: 5 })),
    call("loops", fc.array(fc.nat(99), { maxLength: 6 })),
  ),
};
