import test from "ava";
import {
  crowdDropId,
  crowdKey,
  formatCrowdCode,
  kioskLinkUrl,
  kioskUrl,
  parseCrowdCode,
  parseLink,
} from "../../src/client/index.ts";
import { keyPairFromSeed } from "../../src/client/keys.ts";

const seed = "000102030405060708090a0b0c0d0e0f";
const code = { contractId: "drops.near", seed, redirectUrl: null };
const page = "https://example.org/gifts/";
const printed = `${page}#drops.near/poster-${seed}4e4ae1f4`;

// Python's hashlib gave these values.
test("a printed code keeps its form, its drop and its keys", (t) => {
  t.is(formatCrowdCode("poster", { ...code, page }), printed);
  t.is(kioskUrl({ ...code, page: "https://example.org/gifts" }), `${page}kiosk.html#drops.near/kiosk-${seed}7e7a0480`);
  t.is(crowdDropId(seed), "4674676222014244");
  t.deepEqual(
    crowdKey(seed, 1),
    keyPairFromSeed(Buffer.from("e2c8452398e917e72054cfb5721c2e7a8271a4af62d1e45ed5b6b8865fcbc1e6", "hex")),
  );
});

test("a poster's code is read through quotes, line breaks and a mail filter", (t) => {
  const wrapped = `${printed.slice(0, 60)}\r\n> ${printed.slice(60)}`;
  const filtered = `https://filter.example/?url=${encodeURIComponent(printed)}&data=1`;
  for (const text of [printed, `See "${printed}".`, wrapped, filtered, printed.split("#")[1]]) {
    t.deepEqual(parseCrowdCode("poster", text), code, text);
    t.like(
      t.throws(() => parseLink(text)),
      { code: "InvalidLink", facts: { kind: "poster", contractId: "drops.near" } },
    );
  }
});

test("a code that is cut short or mistyped is refused, and is not quoted", (t) => {
  const kiosk = kioskUrl({ ...code, page });
  for (const text of [
    printed.slice(0, -1),
    printed.replace("0a0b", "0a0c"),
    kiosk,
    kiosk.replace("kiosk-", "poster-"),
    "",
    null,
  ]) {
    const { message } = t.throws(() => parseCrowdCode("poster", text), { code: "InvalidLink" });
    t.notRegex(message, /0102/);
  }
});

test("a redirect reaches both a poster's claimers and a kiosk's", (t) => {
  const leading = { ...code, redirectUrl: "https://app.example/a?b=c#d" };
  t.deepEqual(parseCrowdCode("poster", formatCrowdCode("poster", { ...leading, page })), leading);
  t.deepEqual(parseCrowdCode("kiosk", kioskUrl({ ...leading, page })), leading);
  t.is(parseLink(kioskLinkUrl(leading, page, 7)).redirectUrl, leading.redirectUrl);
});

test("what a kiosk shows is one ordinary link, without the seed", (t) => {
  const shown = kioskLinkUrl(code, page, 7);
  t.deepEqual(parseLink(shown), { contractId: "drops.near", redirectUrl: null, ...crowdKey(seed, 7) });
  t.false(shown.includes(seed));
});
