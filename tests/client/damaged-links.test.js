// Links as they arrive after mail, chat programs and mail filters.
import test from "ava";
import bs58 from "bs58";
import fc from "fast-check";
import { KeyPair } from "near-api-js-6";
import { formatLink, keyPairFromSeed, keyPairOf, normalizeAccountId, parseLink } from "../../src/client/index.ts";

const contractId = "my-drops_1.alice.near";
const seed = new Uint8Array(32).fill(7);
const key = keyPairFromSeed(seed);
const secret = key.secretKey.replace("ed25519:", "");
const page = "https://claim.example/gift/";
const link = formatLink({ page, contractId, ...key });
const whole = { ...key, contractId, redirectUrl: null };

const hex = (character) => character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
const every = (width, separator) => (text) => text.match(new RegExp(`.{1,${width}}`, "gs")).join(separator);
const base64Url = (text) => Buffer.from(text).toString("base64url");

function proofpointV3(text) {
  const counts = "ABCDEFGH";
  const runs = /[#%*]+/g;
  const starred = text.replace(runs, ({ length }) => (length === 1 ? "*" : `**${counts[length - 2]}`));
  return `https://urldefense.com/v3/__${starred}__;${base64Url((text.match(runs) ?? []).join(""))}!!Ab1_c!Xy-z$`;
}

const WRAPPERS = {
  "Safe Links": (text) =>
    `https://eur01.safelinks.protection.outlook.com/?url=${encodeURIComponent(text)}&data=05%7C02%7C&sdata=a%2Fb%3D&reserved=0`,
  Google: (text) => `https://www.google.com/url?q=${encodeURIComponent(text)}&sa=D&usg=AOvVaw0`,
  Barracuda: (text) =>
    `https://linkprotect.cudasvc.com/url?a=${encodeURIComponent(text).replace(/%../g, (code) => code.toLowerCase())}&c=E,1`,
  Cisco: (text) => `https://secure-web.cisco.com/1${secret.slice(3, 46)}-x/${encodeURIComponent(text)}`,
  Sophos: (text) => `https://eu-central-1.protection.sophos.com/?d=claim.example&u=${base64Url(text)}&i=NWE0`,
  "Proofpoint 2": (text) =>
    `https://urldefense.proofpoint.com/v2/url?u=${text.replace(/[^a-z\d./]/gi, (mark) => `-${hex(mark)}`).replaceAll("/", "_")}&d=DwMF&e=`,
  "Proofpoint 3": proofpointV3,
  "a sign-in page": (text) => `https://login.example/?redirectUrl=${encodeURIComponent(text)}`,
  "double encoding": (text) => encodeURIComponent(encodeURIComponent(text)),
  "%23": (text) => text.replace("#", "%23"),
  tracking: (text) => `${text}&utm_source=x&fbclid=Iw/AR0`,
};

const SURROUNDINGS = [
  ...[".", ",", ")", ">", "!", "?", ";", "...", "…", "。", ").", " thanks", "\n"].map((end) => ["", end]),
  ...["<>", "()", "[]", '""', "''", "“”", "«»", "``", "**"].map((pair) => [...pair]),
  ["Your gift: ", " Enjoy it, Ann"],
  ["[Open](", ")"],
  ["<", "|Open>"],
  ['<a href="', '">Open</a>'],
  ["&lt;", "&gt;"],
  ["&quot;", "&quot;"],
];

const TRANSPORTS = [
  ...["\n", "\r\n", "=\r\n", "\n> ", "\n>> ", "\n    ", "<br>", "<wbr/>"].map((end) => (width) => every(width, end)),
  ...["\u200b", "\u00ad", "\u2060", "\ufeff", "\u200e", "\ufe0f"].map((unseen) => (width) => every(width, unseen)),
  (width) => (text) => every(width, "=\r\n")(text.replaceAll("=", "=3D")),
  () => (text) => text.replaceAll("&", "&amp;"),
  () => (text) => text,
];

for (const [name, wrap] of Object.entries(WRAPPERS)) {
  test(`a link and its redirect are read through ${name}`, (t) => {
    const redirectUrl = "https://app.example/a?b=c&d#e";
    t.deepEqual(parseLink(wrap(link)), whole);
    t.deepEqual(parseLink(wrap(formatLink({ page, contractId, ...key, redirectUrl }))), { ...whole, redirectUrl });
  });
}

test("the punctuation around a link joins neither its secret nor its redirect", (t) => {
  for (const redirectUrl of [
    undefined,
    "https://app.example",
    "https://app.example/Owl_(bird)",
    "https://a.example/b.",
  ]) {
    for (const [before, after] of SURROUNDINGS) {
      const text = before + formatLink({ page, contractId, ...key, redirectUrl }) + after;
      t.deepEqual(parseLink(text), { ...whole, redirectUrl: redirectUrl ?? null }, text);
    }
  }
});

test("escapes, entities and what a browser makes of a broken line are undone", (t) => {
  const [start, end] = [link.slice(0, -30), link.slice(-30)];
  for (const text of [
    ...["%20", "%0D%0A", "%E2%80%8B", "&nbsp;", "%", "x", "?utm_source=x", "#top", "/"].map((tail) => link + tail),
    ...["=", "%20", "%3E%20", " ", "-\n", "&shy;", "&#8203;", "\\\n"].map((gap) => start + gap + end),
    link.replace(/[#/.:]/g, (mark) => `&#x${hex(mark)};`),
    link.replace("#", "&#35;"),
    link.replace("#", "&num;"),
    link.replace("#", "＃"),
    link.replace(/[/_]/g, "\\$&"),
    `https://www.google.com/url?q=${link}&sa=D`,
    `(${contractId}/ed25519%3A${secret})`,
  ]) {
    t.deepEqual(parseLink(text), whole, text);
  }
  t.deepEqual(parseLink(`"${secret}".`, { contractId }), whole);
});

const anyLink = fc.record({
  key: fc.uint8Array({ minLength: 32, maxLength: 32 }).map(keyPairFromSeed),
  contractId: fc.constantFrom(contractId, "ab", "23.near", "3d.tg", "f".repeat(64)),
  target: fc.constantFrom(
    { page },
    { page: "https://claim.example/?x=1" },
    { wallet: "meteor", network: "mainnet" },
    { template: "https://a.example/claim/CONTRACT_ID#SECRET_KEY" },
  ),
});
const anyDamage = fc
  .tuple(
    fc.array(fc.constantFrom(...Object.keys(WRAPPERS)), { maxLength: 2 }),
    fc.constantFrom(...SURROUNDINGS),
    fc.constantFrom(...TRANSPORTS),
    fc.integer({ min: 20, max: 90 }),
  )
  .map(([names, [before, after], transport, width]) => (text) => {
    return before + transport(width)(names.reduce((inner, name) => WRAPPERS[name](inner), text)) + after;
  });
const RUNS = { seed: 1, numRuns: Number(process.env.RUNS ?? 300) };

test("any mix of damage leaves a whole secret readable", (t) => {
  const isRead = ({ key, contractId, target }, damage) => {
    const text = damage(formatLink({ ...target, ...key, contractId }));

    t.notThrows(() => parseLink(text), text);
    t.deepEqual(parseLink(text), { ...key, contractId, redirectUrl: null }, text);
  };
  fc.assert(fc.property(anyLink, anyDamage, isRead), { ...RUNS, endOnFailure: true });
});

test("a link that is cut anywhere in its secret is refused, or marked as possibly cut short", (t) => {
  const marked = [];
  for (let length = 0; length < secret.length; length++) {
    for (const end of ["", "."]) {
      try {
        t.true(parseLink(link.slice(0, length - secret.length) + end).mayBeCutShort);
        marked.push(length);
      } catch (error) {
        t.is(error.code, "InvalidLink");
      }
    }
  }
  t.true(marked.length > 0 && marked.every((length) => length === 43 || length === 44));
});

test("a seed, a secp256k1 key and a templated link are read through damage too", (t) => {
  for (const damage of [(text) => `(${text}), thanks`, every(60, "\n"), WRAPPERS["Safe Links"]]) {
    t.deepEqual(parseLink(damage(`${page}#${contractId}/${bs58.encode(seed)}`)), { ...whole, mayBeCutShort: true });
    const other = keyPairOf(KeyPair.fromRandom("secp256k1").toString());
    t.deepEqual(parseLink(damage(formatLink({ page, contractId, ...other }))), { ...whole, ...other });
    const template = "myapp://open?k=SECRET_KEY&at=CONTRACT_ID";
    t.deepEqual(parseLink(damage(formatLink({ template, contractId, ...key })), { template }), whole);
  }
});

test("any other text is refused as a link, and with no other error", (t) => {
  const pieces = [
    "%",
    "%ff",
    "&#xfffff;",
    "&#x;",
    "&constructor;",
    "/v3/__",
    "**",
    "**é",
    "__;",
    "aHR0c",
    "/",
    "#",
    "a",
  ];
  const noise = fc
    .array(fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: "binary" })))
    .map((list) => list.join(""));
  for (const text of [...fc.sample(noise, RUNS), ...pieces.map((piece) => piece.repeat(8192 / piece.length))]) {
    t.throws(() => parseLink(text), { code: "InvalidLink" }, text.slice(0, 80));
  }
});

test("a 0x address in mixed case must match its checksum", (t) => {
  // The examples of EIP-55.
  for (const address of ["0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed", "0xfB6916095ca1df60bB79Ce92cE3Ea74c37c5d359"]) {
    for (const form of [address, address.toLowerCase(), address.toUpperCase()]) {
      t.is(normalizeAccountId(form), address.toLowerCase());
    }
    for (const mistyped of [address.replace("6", "7"), address.replace("B", "b")]) {
      t.like(
        t.throws(() => normalizeAccountId(mistyped)),
        { code: "InvalidAccountId", facts: { hasBadChecksum: true } },
      );
    }
  }
  t.is(normalizeAccountId("alice.near"), "alice.near");
  t.throws(() => normalizeAccountId("Alice.near"), { code: "InvalidAccountId" });
});
