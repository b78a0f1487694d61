import { readFileSync } from "node:fs";
import test from "ava";
import { parse } from "csv-parse/sync";
import iconv from "iconv-lite";
import { toCsv } from "../../src/campaign/csv.ts";
import { readRecipients } from "../../src/campaign/index.ts";

const PEOPLE = readFileSync(new URL("../cli/fixtures/people.csv", import.meta.url), "utf8");
const EXPECTED = [
  ["Zoë Müller", "zoe.test.near", "0.5"],
  ["Smith, John", undefined, "1250.75"],
  ["José Núñez", "jose.test.near", "2"],
  ["Åsa O'Neil", undefined, "0.125"],
];

const read = (content, options) =>
  readRecipients({ name: "people.csv", bytes: new Uint8Array(Buffer.from(content)) }, options);
const amounts = async (content, options) =>
  (await read(content, options)).recipients.map(({ amount }) => amount?.value);
const separatedBy = (delimiter) =>
  parse(PEOPLE)
    .map((cells) => cells.join(delimiter))
    .join("\n");

const SAVED_AS = {
  "plain UTF-8": PEOPLE,
  "UTF-8 with a byte-order mark": `\ufeff${PEOPLE}`,
  "Excel's Unicode text": iconv.encode(separatedBy("\t"), "utf-16le", { addBOM: true }),
  "UTF-16BE with no mark": iconv.encode(PEOPLE, "utf-16be"),
  "Windows-1252": iconv.encode(PEOPLE, "windows-1252"),
  "semicolons and decimal commas": separatedBy(";").replace(/(\d)\.(\d)/g, "$1,$2"),
  "a sep= line": `sep=|\n${separatedBy("|")}`,
  "old Mac line endings": PEOPLE.replaceAll("\n", "\r"),
  "doubled carriage returns": PEOPLE.replaceAll("\n", "\r\r\n"),
  "headings in other case and spacing": PEOPLE.replace("Account,Amount", " NEAR_Account , AMOUNT "),
  "title rows": `Guest list,,,,\nExported 1 March, 2026\n\n${PEOPLE}`,
  "empty rows and columns": PEOPLE.replaceAll("\n", ",,\n,,,,\n\n"),
  "the header repeated": PEOPLE.replace("José", `${PEOPLE.split("\n")[0]}\nJosé`),
  "grouped digits": PEOPLE.replace("1250.75", '"1,250.75"'),
  "a capitalised account": PEOPLE.replace("zoe.test", "Zoe.test"),
};

for (const [form, content] of Object.entries(SAVED_AS)) {
  test(`a list saved with ${form} gives the same recipients`, async (t) => {
    const found = (await read(content)).recipients.map(({ cells, account, amount }) => [
      cells[0],
      account,
      amount.value,
    ]);
    t.deepEqual(found, EXPECTED);
  });
}

const REFUSED = {
  "1,000": ["name;amount\n\nAda;1,000", /row 3: "1,000" could mean 1000 or 1\./],
  "1.250 among semicolons": ["name;amount\nAda;1.250", /row 2: "1.250" could mean 1250 or 1.25\./],
  "1,000 beside decimal points": ['name,amount\nAda,0.5\nBo,"1,000"', /row 3: "1,000" could mean/],
  "an unquoted decimal comma": ["name,amount\nAda,0,5", /row 2: it has 3 cells, but the header has 2/],
  "a negative amount": ["name,amount\nAda,-1", /row 2: "-1" is not an amount/],
  "an amount in dollars": ["name,amount\nAda,$5", /row 2: "\$5" is not an amount/],
  "a total": ["name,amount\nAda,1\nTotal,1", /row 3: "Total" looks like a total/],
  "a footnote": ["name,email\nAda,a@example.org\nExported on Monday", /row 3: .* like a note/],
  "amounts and no header": ["ada.near,5\nbo.near,7", /row 1: "ada.near, 5" is not a header/],
  "a header alone": ["name,amount\n", /has a header but no recipients/],
  "nothing in it": ["\n\n", /is empty/],
  "an unclosed quote": ['name,amount\nAda,1\n"Bo,2\nCy,3', /row 3: a quote/],
  "an email as an account": ["account\nada@example.org", /row 2: "ada@example.org" is not a NEAR account id/],
  "two amount columns": ["amount,near\n1,2", /"amount" and "near"/],
  "a workbook's bytes": [Buffer.from("504b030414000600", "hex"), /is a workbook/],
  "an unnamed Cyrillic code page": [iconv.encode("name\nПушкин", "windows-1251"), /line 2 is not UTF-8/],
  "a zero byte": [PEOPLE.replace("Müller", "Mül\0ler"), /line 2 is not utf-8 text/],
};

for (const [fault, [content, message]] of Object.entries(REFUSED)) {
  test(`a list with ${fault} is refused with the cause`, async (t) => {
    await t.throwsAsync(read(content), { message });
  });
}

test("amounts keep every digit, however they are written", async (t) => {
  const written = ["1.234,5", "1 234,5", "1’234.5", "1,23,456.7", "5E-3", ",5", "0,123456789012345678901234", "１２"];
  const meant = ["1234.5", "1234.5", "1234.5", "123456.7", "0.005", "0.5", "0.123456789012345678901234", "12"];
  t.deepEqual(await amounts(`name;amount\n${written.map((cell) => `Ada;${cell}`).join("\n")}`), meant);
});

test("other rows or an option settle what 1,250 means", async (t) => {
  t.deepEqual(await amounts("name;amount\nAda;0,5\nBo;1,250"), ["0.5", "1.25"]);
  t.deepEqual(await amounts("name;amount\nBo;1,250", { decimal: "," }), ["1.25"]);
  t.deepEqual(await amounts("name;amount\nBo;1,250", { decimal: "." }), ["1250"]);
});

test("a unit comes from the cell, or else from the heading", async (t) => {
  const { recipients } = await read("name,Amount (NEAR)\nAda,1\nBo,2 USDC");
  t.deepEqual(
    recipients.map(({ amount }) => amount.unit),
    ["near", "USDC"],
  );
});

test("a named code page and named columns are used", async (t) => {
  const content = iconv.encode("Гости\nИмя;Сумма\nПушкин;1,5", "windows-1251");
  const [poet] = (await read(content, { encoding: "windows-1251", amountColumn: "сумма" })).recipients;
  t.like(poet, { row: 3, cells: ["Пушкин", "1,5"], amount: { value: "1.5" } });
});

test("a guessed code page, a skipped title and a repeated recipient are reported", async (t) => {
  const { warnings } = await read(iconv.encode("Guests\nname,account\nZoë,zoe.near\nZ,zoe.near", "windows-1252"));
  t.regex(
    warnings.map(({ message }) => message).join("\n"),
    /windows-1252, so line 3 reads "Zoë,zoe.near"[^]*"Guests"[^]*rows 3 and 4/,
  );
});

test("a file beyond the limits of size or of rows is refused", async (t) => {
  await t.throwsAsync(readRecipients({ name: "huge.csv", bytes: new Uint8Array(50e6 + 1) }), { code: "FileTooLarge" });
  await t.throwsAsync(read(`name\n${"Ada\n".repeat(100_001)}`), { code: "TooManyLinks" });
});

test("a long UTF-8 file is read as such, wherever its characters fall", async (t) => {
  const { recipients, warnings } = await read(`name\n${"山".repeat(70_000)}`);
  t.deepEqual([recipients[0].cells[0].length, warnings], [70_000, []]);
});

test("a Windows-1252 file is read wherever its s and k fall", async (t) => {
  const names = ["Jesús Demo", "Åsk Kåsa", "Renée Süß", "Šárka", "João Gonçalves"];
  const { recipients } = await read(iconv.encode(`name\n${names.join("\n")}`, "windows-1252"));
  t.deepEqual(
    recipients.map(({ cells }) => cells[0]),
    names,
  );
});

test("a file of far too many rows is refused in any encoding, and empty rows do not count", async (t) => {
  for (const encoding of ["utf-8", "utf-16le"]) {
    const content = iconv.encode(`name\n${"Zoë\n".repeat(280_000)}"`, encoding, { addBOM: true });
    await t.throwsAsync(read(content), { code: "TooManyLinks" });
  }
  t.is((await read(`name,amount\nAda,1\n${",\n".repeat(1e6)}`)).recipients.length, 1);
});

test("no written cell can move a terminal's cursor or reorder its line", (t) => {
  const cells = ["\x1b[31mRED", "a\x9b2J\x07", "a\rb", "\u202eevil", "two\nlines\there"];
  t.deepEqual(parse(toCsv([cells])), [["\\x1b[31mRED", "a\\x9b2J\\x07", "a\\x0db", "evil", "two\nlines\there"]]);
});

test("no written cell can run as a formula", (t) => {
  const formulas = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t1", "＝1"];
  t.deepEqual(parse(toCsv([formulas])), [formulas.map((cell) => `'${cell}`)]);
  t.is(toCsv([["a;=1", "a-b", 'say "hi"']]), '"a;=1",a-b,"say ""hi"""\r\n');
});
