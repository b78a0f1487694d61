import { deflateRawSync } from "node:zlib";
import test from "ava";
import { zipSync } from "fflate";
import { inspectRecipients, readRecipients } from "../../src/campaign/index.ts";
import { archive, workbook } from "./workbook.js";

const HEADER = ["Name", "Account", "Amount"];
const ADA = ["Ada Example", "ada.near", 1];
const BOB = ["Bob Sample", "bob.near", 2];

const read = (bytes, options) => readRecipients({ name: "people.xlsx", bytes }, options);
const inspect = (sheet, options) =>
  inspectRecipients({ name: "people.xlsx", bytes: workbook({ Guests: sheet }) }, options);
const problemsOf = async (...args) => (await inspect(...args)).problems.map(({ row, code }) => `${row} ${code}`);
const withAmounts = (...amounts) => [HEADER, ...amounts.map((amount, i) => [`Guest ${i}`, `guest${i}.near`, amount])];

test("amounts are the stored numbers and the formulas' saved results, whatever the cells show", async (t) => {
  const cells = [
    0.1 + 0.2,
    1.234,
    1e-7,
    2 ** 53 - 1,
    { value: 1234.567, format: "#,##0" },
    { value: 7.5, formula: "3*2.5" },
    "1,5",
  ];
  const { recipients } = await inspect(withAmounts(...cells), { decimal: "," });
  t.deepEqual(
    recipients.map(({ amount }) => amount.value),
    ["0.3", "1.234", "0.0000001", "9007199254740991", "1234.567", "7.5", "1.5"],
  );
});

test("dates and padded numbers are copied as people read them", async (t) => {
  const cells = [
    { value: 46082, format: "m/d/yy" },
    { value: 46082.75, format: "d mmm h:mm" },
    { value: 42, format: "00000" },
  ];
  const { recipients } = await inspect([
    ["Name", "Day", "Time", "Zip"],
    ["Zoë & Ада", ...cells],
  ]);
  t.deepEqual(recipients[0].cells, ["Zoë & Ада", "2026-03-01", "2026-03-01 18:00:00", "00042"]);
});

test("a format's symbol is the amount's unit, and a currency's sign is pointed out", async (t) => {
  const { recipients, warnings } = await inspect(
    withAmounts({ value: 100, format: '0.00 "USDC"' }, { value: 5, format: '"$"#,##0.00' }),
  );
  t.deepEqual(
    recipients.map(({ amount }) => amount),
    [
      { value: "100", unit: "USDC" },
      { value: "5", unit: undefined },
    ],
  );
  t.regex(warnings[0].message, /"Amount" is formatted as money \(\$\)/);
});

test("no amount is taken from an error, an uncalculated formula, a date, a percentage or a negative number", async (t) => {
  const cells = [
    { error: "#REF!" },
    { formula: "1+1" },
    { value: 46082, format: "d-mmm" },
    { value: 0.5, format: "0%" },
    -1,
  ];
  const expected = ["2 BadCell", "3 BadCell", "4 BadAmount", "5 BadAmount", "6 BadAmount"];
  t.deepEqual(await problemsOf(withAmounts(...cells), { keepRows: "all" }), expected);
});

test("an error in any other cell puts its row in doubt", async (t) => {
  const sheet = [HEADER, [{ error: "#N/A" }, "ada.near", 1], BOB];
  t.deepEqual([await problemsOf(sheet), await problemsOf(sheet, { keepRows: "2" })], [["2 ErrorCell"], []]);
});

test("hidden rows stop the run until they are skipped or kept", async (t) => {
  const sheet = { rows: withAmounts(5, 6, 7, 8), hiddenRows: [3, 4] };
  const rowsWith = async (options) => (await read(workbook({ sheet }), options)).recipients.map(({ row }) => row);
  await t.throwsAsync(rowsWith(), { message: /rows 3-4: hidden or filtered out/ });
  t.deepEqual(await rowsWith({ skipRows: "hidden" }), [2, 5]);
  t.deepEqual(await rowsWith({ keepRows: "hidden" }), [2, 3, 4, 5]);
});

test("keeping hidden rows does not keep a hidden total", async (t) => {
  t.deepEqual(
    await problemsOf({ rows: [HEADER, ADA, BOB, [null, null, 3]], hiddenRows: [4] }, { keepRows: "hidden" }),
    ["4 Total"],
  );
});

test("a hidden column that is used is pointed out", async (t) => {
  t.regex((await inspect({ rows: [HEADER, ADA], hiddenColumn: 3 })).warnings[0].message, /"Amount" is hidden/);
});

test("an amount that is merged over two rows is given to neither by guess", async (t) => {
  t.deepEqual(await problemsOf({ rows: withAmounts(5, null), merge: "C2:C3" }), ["3 BadCell"]);
});

test("a formula that adds up its column marks a total, whatever its label and value", async (t) => {
  for (const formula of ["SUM(C2:C3)", "SUBTOTAL(109,Guests[Amount])"]) {
    t.deepEqual(await problemsOf([HEADER, ADA, BOB, ["Prize Pool", null, { value: 1, formula }]]), ["4 Total"]);
  }
  t.deepEqual(await problemsOf([HEADER, ADA, BOB, ["Cleo Test", null, { value: 1, formula: "SUM(D4:F4)" }]]), []);
});

test("of several sheets with data, one must be named", async (t) => {
  const bytes = workbook({ March: [HEADER, ADA], Empty: [], April: [HEADER, BOB] });
  await t.throwsAsync(read(bytes), { message: /has data in these sheets: "March", "April"\.$/ });
  await t.throwsAsync(read(bytes, { sheet: "May" }), { message: /no sheet "May"/ });
  t.like(await read(bytes, { sheet: "april" }), { source: { sheet: "April" }, recipients: [{ account: "bob.near" }] });
});

test("a sheet of notes and a hidden sheet are passed over with a notice", async (t) => {
  const sheets = {
    "Read me": [["Exported on Monday"]],
    Old: { rows: [HEADER, BOB], isHidden: true },
    New: [HEADER, ADA],
  };
  const { recipients, warnings } = await read(workbook(sheets));
  t.like(recipients, [{ account: "ada.near" }]);
  t.deepEqual(
    warnings.map(({ code }) => code),
    ["SheetSkipped", "SheetSkipped"],
  );
});

const OTHER_FILES = {
  "an .xls file": [Buffer.from("d0cf11e0a1b11ae1", "hex"), /old Excel workbook \(\.xls\).*Save As/],
  "an .ods file": [archive({ mimetype: "", "content.xml": "" }), /OpenDocument.*Save As/],
  "a .numbers file": [archive({ "Index/Document.iwa": "" }), /Numbers.*Export To/],
  "a Word file": [archive({ "word/document.xml": "" }), /an archive or a document/],
  "a web page named as a workbook": [Buffer.from("<html><table><tr><td>Ada"), /a web page/],
  "half of a workbook": [workbook({ Guests: [HEADER, ADA] }).subarray(0, 900), /damaged or cut short/],
  "an empty workbook": [workbook({ Guests: [] }), /is empty/],
};

for (const [kind, [bytes, message]] of Object.entries(OTHER_FILES)) {
  test(`${kind} is refused with advice`, async (t) => {
    await t.throwsAsync(read(bytes), { message });
  });
}

test("a workbook that unpacks past the limit is refused, whatever size it states", async (t) => {
  const packed = deflateRawSync(Buffer.alloc(101e6), { level: 1 });
  for (const stated of [101e6, 1000]) {
    const bytes = Buffer.from(zipSync({ "xl/workbook.xml": packed }, { level: 0 }));
    for (const [header, method, size] of [
      [0, 8, 22],
      [bytes.lastIndexOf("PK\x01\x02"), 10, 24],
    ]) {
      bytes.writeUInt16LE(8, header + method);
      bytes.writeUInt32LE(stated, header + size);
    }
    await t.throwsAsync(read(bytes), { code: "FileTooLarge", message: /unpacks to more than the limit of 100 MB/ });
  }
});
