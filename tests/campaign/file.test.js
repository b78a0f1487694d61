// The stored formats, through a store that is no disk.
import { readFileSync } from "node:fs";
import test from "ava";
import { formatCampaign, memoryStore, openCampaign, parseCampaign } from "../../src/campaign/index.ts";
import { openJournal } from "../../src/campaign/journal.ts";

/** The first release made these. Never regenerate them: every later release has to read them. */
const fixture = (name) => readFileSync(new URL(`../cli/fixtures/${name}`, import.meta.url), "utf8");
const FORMAT_1 = fixture("format-1.json");
const JOURNAL_1 = fixture("format-1.journal");
const recorded = JSON.parse(FORMAT_1);

const parseWith = (changes) => parseCampaign(JSON.stringify({ ...recorded, ...changes }), "party");

async function journalOf(text) {
  const file = memoryStore("party").journalFile("create");
  await file.append(text);
  return openJournal(file);
}

test("a campaign file of format 1 is written back whole", (t) => {
  t.deepEqual(JSON.parse(formatCampaign(parseCampaign(FORMAT_1, "party"))), recorded);
});

test("a damaged or newer campaign file is refused without quoting it", (t) => {
  t.throws(() => parseCampaign(FORMAT_1.slice(0, -200), "cut"), {
    message: /it is not JSON\. It was left as it is\.$/,
  });
  t.throws(() => parseWith({ version: 2 }), { message: /version 2, so update/ });
  t.throws(() => parseWith({ links: [recorded.links[0], { drop: 0 }] }), { message: /link 2/ });
});

test("an empty store has no campaign to open", async (t) => {
  await t.throwsAsync(openCampaign(memoryStore("party")), { code: "NoCampaign" });
});

test("a journal of format 1 gives back its transaction", async (t) => {
  const { step, transaction } = JSON.parse(JOURNAL_1);
  t.deepEqual((await journalOf(JOURNAL_1)).part(step.split(":")[0]).get("create"), transaction);
});

test("a journal of a later format is refused", async (t) => {
  await t.throwsAsync(journalOf('{"version":2}'), { code: "BadCampaign", message: /later release/ });
});
