// The snapshot notices each kind of loss, and no addition. Each case changes a copy of the first release's snapshot.
import test from "ava";
import { FIRST_RELEASE, readRecorded } from "../../support/releases.js";
import { lostFrom } from "./index.js";

function lossesAfter(part, change) {
  const [released, changed] = [0, 1].map(() => readRecorded(FIRST_RELEASE, `surface/${part}.json`));
  change(changed);
  return lostFrom(part, released, changed).join("\n");
}

const remove = (list, item) => list.splice(list.indexOf(item), 1);

/** Changes the linkdrop contract's record under a key, as a list of `[name, default]`. */
const inRecord = (key, change) => (records) => {
  const record = records.linkdrop.find((other) => other.key === key);
  const fields = Object.entries(record.fields);
  change(fields, record);
  record.fields = Object.fromEntries(fields);
};

/** Gives a field of a named type another name or shape. */
const inType =
  (label, field, { name = field, shape } = {}) =>
  ({ named }) => {
    const { [field]: old, ...others } = named[label];
    named[label] = { ...others, [name]: shape ?? old };
  };

const LOSSES = {
  "a callback": ["methods", ({ linkdrop }) => remove(linkdrop, "resolve_claim"), /lacks resolve_claim/],
  "an event that is never logged": ["codes", ({ poap }) => remove(poap, "minter_added"), /lacks minter_added/],
  "a browser's key": ["codes", ({ pages }) => remove(pages, "linkdrop/1/"), /lacks linkdrop\/1\//],
  "a record's prefix": ["records", inRecord("d", (_, record) => (record.key = "D")), /"d": it is gone/],
  "a record's last field": ["records", inRecord("o", (fields) => fields.pop()), /field 4 .* is gone/],
  "a default": ["records", inRecord("o", (fields) => (fields[2][1] = "0n")), /defaulted to 1n/],
  "the order of two fields with one default": [
    "records",
    inRecord("t", (fields) => fields.push(...fields.splice(1, 1))),
    /has moved/,
  ],
  "a field of a record inside others": ["records", inRecord(null, (fields) => fields.pop()), /null: field 18/],
  "an export path": ["modules", ({ entries }) => delete entries["./trial"], /\.\/trial is gone/],
  "an exported type": ["types", ({ exported }) => delete exported[". › DropSpec (type)"], /DropSpec \(type\) is gone/],
  "an error code": ["types", ({ named }) => remove(named["#ClientErrorCode"], '"InvalidLink"'), /lacks "InvalidLink"/],
  "a view's field": ["types", inType("#Solvency", "owed", { name: "debt" }), /get_solvency\.result\.owed is gone/],
  "a field's type": ["types", inType("#Solvency", "owed", { shape: "number" }), /owed lacks string/],
  "a result that is always there": ["types", inType("#Solvency", "owed", { name: "owed?" }), /owed may be absent/],
  "a result that is never null": [
    "types",
    inType("#Solvency", "owed", { shape: ["string", "null"] }),
    /owed may be null/,
  ],
  "an argument's being optional": [
    "types",
    inType("#LinkSpec", "metadata?", { name: "metadata" }),
    /metadata must be given/,
  ],
  "a link's form": ["links", ({ links }) => (links.page.url += "/"), /page › url was/],
  "a flag": ["flags", ({ create }) => delete create["--lean"], /create › --lean is gone/],
  "a JSON field": ["command-runs", ({ balance }) => delete balance.json.wallet, /wallet is gone/],
  "an exit code": ["command-runs", (runs) => (runs["not confirmed"].exitCode = 2), /exitCode was 6, and is 2/],
};

for (const [what, [part, change, expected]] of Object.entries(LOSSES)) {
  test(`the loss of ${what} is noticed`, (t) => t.regex(lossesAfter(part, change), expected));
}

const HARMLESS = {
  "a new method": ["methods", ({ linkdrop }) => linkdrop.push("move_link")],
  "a field at a record's end": ["records", inRecord("o", (fields) => fields.push(["gas", "0"]))],
  "a record's field under another name": ["records", inRecord("o", (fields) => (fields[1][0] = "held"))],
  "a new error code": ["types", ({ named }) => named["#ClientErrorCode"].push('"New"')],
  "a new field in a view": ["types", inType("#Solvency", "in_flight", { shape: "string" })],
  "a new optional argument": ["types", inType("#LinkSpec", "owner?", { shape: "string" })],
  "a new flag": ["flags", ({ create }) => (create["--private"] = { takes: "no value" })],
  "a new JSON field": ["command-runs", ({ balance }) => (balance.json.fees = "string")],
};

for (const [what, [part, change]] of Object.entries(HARMLESS)) {
  test(`${what} is no loss`, (t) => t.is(lossesAfter(part, change), ""));
}
