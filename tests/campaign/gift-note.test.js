import test from "ava";
import { metadataWithNote } from "../../src/campaign/recipes/note.ts";
import { giftNoteOf, withGiftNote } from "../../src/client/index.ts";

const NOTE = { sender: "Ada", message: "Happy birthday 🎂", picture: "https://example.org/cake.png" };

test("a note is read back as it was written, beside the metadata that was there", (t) => {
  const metadata = metadataWithNote(NOTE, '{"event":"Gala"}');
  t.deepEqual([giftNoteOf(metadata), JSON.parse(metadata).event], [NOTE, "Gala"]);
});

test("without a note the metadata stays as it is", (t) => {
  t.deepEqual([metadataWithNote({}), metadataWithNote({ sender: " " }, "words")], [undefined, "words"]);
});

test("metadata that holds no note of this version gives none", (t) => {
  for (const metadata of [null, "", "words", "[]", '{"gift":"x"}', '{"gift":{"version":2,"sender":"Ada"}}']) {
    t.is(giftNoteOf(metadata), null);
  }
});

test("a stranger's note is cut to the limits, and cannot move a cursor or reverse text", (t) => {
  const note = giftNoteOf(withGiftNote({ sender: "🎂".repeat(61), message: "a\x1b[2J\u202eb", picture: 7 }));
  t.deepEqual(note, { sender: "🎂".repeat(60), message: "a [2J b", picture: null });
});

test("a note at its limits is taken, and one character more is refused", (t) => {
  for (const [option, most] of [
    ["sender", 60],
    ["message", 300],
  ]) {
    t.is(giftNoteOf(metadataWithNote({ [option]: "🎂".repeat(most) }))[option], "🎂".repeat(most));
    t.is(t.throws(() => metadataWithNote({ [option]: "a".repeat(most + 1) })).facts.option, option);
  }
  t.throws(() => metadataWithNote({ picture: `https://example.org/${"a".repeat(481)}` }), { message: /limit is 500/ });
});

test("a picture is at an https or ipfs address, or on this computer", (t) => {
  for (const picture of ["ipfs://bafybeigd/a.png", "http://localhost:8080/a.png", "http://127.0.0.1/a.png"]) {
    t.is(giftNoteOf(metadataWithNote({ picture })).picture, picture);
  }
  const refused = ["cake.png", "http://example.org/a", "http://localhost.example.org/a", "data:image/png,a", "ipfs://"];
  for (const picture of [...refused, "javascript:1", "https://ada:secret@example.org/a"]) {
    t.throws(() => metadataWithNote({ picture }), { message: /https:\/\/ or ipfs:\/\// }, picture);
  }
});

test("a note never replaces a described drop's own words", (t) => {
  t.throws(() => metadataWithNote(NOTE, "words"), { message: /not a JSON object/ });
});
