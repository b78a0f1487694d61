// Which rows are people, and which columns are used. Each file is written with "/" between its rows.
import test from "ava";
import { inspectRecipients } from "../../src/campaign/index.ts";

const inspect = (text, options) =>
  inspectRecipients({ name: "people.csv", bytes: Buffer.from(text.replaceAll(" / ", "\n")) }, options);
const problemsOf = async (...args) =>
  (await inspect(...args)).problems.map(({ row, code }) => `${row} ${code}`).join(", ");
const usesOf = async (...args) =>
  (await inspect(...args)).source.uses.map(({ heading, role }) => `${role}=${heading}`).join(", ");
const warningsOf = async (...args) => (await inspect(...args)).warnings.map(({ code }) => code).join(", ");

const WALLETS = "Name,Wallet,Amount / Ada Example,ada.near,10 / Bob Sample,bob.near,20";
const NAMES = "Name,Amount / Ada Example,10 / Bob Sample,20";

const DOUBTED = [
  [`${WALLETS} / ,,30`, "4 Total"],
  [`${WALLETS} / Total,treasury.near,30`, "4 Total"],
  [`${WALLETS} / ,,45`, "4 Total"],
  [`${WALLETS} / Total NEAR,,30`, "4 Total"],
  [`${WALLETS} / Total (old),,25`, "4 Total"],
  [`${WALLETS} / ,Gesamt,30`, "4 Total"],
  [`${WALLETS} / Guztira,,30`, "4 Total"],
  [`${WALLETS} / სულ,,30`, "4 Total"],
  [`${WALLETS} / Alle sammen,,30`, "4 Total"],
  [`${WALLETS} / 2 people,,30`, "4 Total"],
  [`${WALLETS} / ,, / Prize Pool,,30`, "5 Total"],
  [`${WALLETS} / ,,30 / Average,,15 / Count,,2`, "4 Total, 5 Note, 6 Note"],
  [
    `${WALLETS} / Guztira,,30 / Cy Demo,cy.near,1 / Di Demo,di.near,4 / Guztira,,5 / Dena,,35`,
    "4 Total, 7 Total, 8 Total",
  ],
  [`${NAMES} / Cyfanswm,30`, "4 Total"],
  [`${NAMES} / Tổng cộng,30`, "4 Total"],
  [`${NAMES} / Total General,31`, "4 Total"],
  ["Name,Amount / Всего,30 / Ada Example,10 / Bob Sample,20", "2 Total"],
  ["姓名,金额 / 李明,10 / 王芳,20 / 总计,30", "4 Total"],
  ["Nombre;Premio / Ana Ruiz;1.000,50 / Luis Gil;2.000 / A pagar;3.000,50", "4 Total"],
  ["Email,Amount / a@example.org,33.33 / b@example.org,33.33 / c@example.org,33.33 / ,100.00", "5 Total"],
  ["Name,Email,Tickets / Ada,a@example.org,1 / Bo,b@example.org,2 / ,,3", "4 Total"],
  [
    "token,receiver,amount / a.near,ada.near,1 / a.near,bo.near,2 / ,cy.near,9 / ,di.near,4 / a.near,,3 / ,,13",
    "6 Total, 7 Total",
  ],
  ["Name / Ada / Bo / Total: 2", "4 Total"],
  [`${WALLETS} / ,, / Note: paid after the March call,,`, "5 Note"],
  [`${WALLETS} / * pagado en marzo,,`, "4 Note"],
  [`${WALLETS} / Bitte nicht weitergeben,,`, "4 Note"],
  [`${WALLETS} / Выплата после звонка в марте,,`, "4 Note"],
  [`${WALLETS} / 三月电话会议之后再付款,,`, "4 Note"],
  [`${WALLETS} / ,, / Vielen Dank,,`, "5 Note"],
  [`${WALLETS} / Rate:,,4.2`, "4 Note"],
  [`${WALLETS} / ,, / Speakers,, / Cy Demo,cy.near,5`, "5 Note"],
  [`${WALLETS} / #REF!,,`, "4 Note"],
  [`${WALLETS} / Confidential,,`, "4 Note"],
  [`${WALLETS} / Approved by Maria,,`, "4 Note"],
  [`${WALLETS} / 3월 회의 후 지급,,`, "4 Note"],
  [`${WALLETS} / จ่ายหลังการประชุมเดือนมีนาคม,,`, "4 Note"],
  [`${WALLETS} / يتم الدفع بعد اجتماع مارس,,`, "4 Note"],
  [`${WALLETS} / Contact:,ops.near,`, "4 Note"],
  [`${WALLETS} / Cy Demo,cy.near,7 / Payout Budget,,37`, "5 Total"],
  ["Name,Wallet,Amount / Ada,ada.near,10 / ,,10", "3 Total"],
  ["Name,Amount,Remark / Ada,1, / Bo,5, / ,,Maria", "4 Note"],
  ["Gala / Ada,ada@example.org / Bo,bo@example.org", "1 Note"],
  ["Name,Email / Ada,a@example.org / Bo,b@example.org / Exported 2026-12-01,by the shop", "4 Note"],
  ["Name / Ada Example / Bob Sample / Note: two more to come", "4 Note"],
  ["Ada,ada@example.org / Name,Email / Zoe,zoe@example.org", "1 AboveHeader"],
];

for (const [text, expected] of DOUBTED) {
  test(`in doubt: ${text}`, async (t) => {
    t.is(await problemsOf(text), expected);
  });
}

const PEOPLE = [
  `${WALLETS} / Li Demo,li.near,30`,
  `${WALLETS} / Li Demo,,30`,
  `${WALLETS} / Suma Rao,suma.near,30`,
  `${WALLETS} / Cleo Test,,`,
  `${WALLETS} / Juan de la Cruz Jr.,,`,
  `${WALLETS} / Cher,,`,
  `${WALLETS} / ,, / Cleo Test,,5`,
  `${NAMES} / Li Demo,30`,
  `${NAMES} / Total Energies,5 / Li Demo,1`,
  "Name,Amount / Ada,1 / Bo,2 / Cy,3",
  "Name,Wallet,Amount / Ada,ada.near,1 / Bo,bo.near,1 / Cy,,2 / Di,di.near,1",
  "#,Name,Wallet / 1,Ada,ada.near / 2,Bo,bo.near / 3,Cy,",
  "account,amount / ada.near,1 / bo.near,2 / ,5",
  "amount / 1 / 2 / 3",
];

for (const text of PEOPLE) {
  test(`all people: ${text}`, async (t) => {
    t.is(await problemsOf(text), "");
  });
}

test("a row that is taken for a person with little to go by is pointed out", async (t) => {
  t.deepEqual(
    [await warningsOf(`${NAMES} / Li Demo,30`), await warningsOf(`${WALLETS} / Cher,,`)],
    ["RowUnusual", "RowUnusual"],
  );
  t.is(await warningsOf(`${WALLETS} / Li Demo,li.near,30`), "");
});

test("a row in doubt can be kept or skipped, and a bad cell only skipped", async (t) => {
  const text = `${WALLETS} / ,,30 / Cy Demo,cy near,1`;
  t.is(await problemsOf(text, { keepRows: "4-5" }), "5 BadAccount");
  const { recipients, problems, source } = await inspect(text, { keepRows: "4", skipRows: "2,5" });
  t.deepEqual([recipients.map(({ row }) => row), problems, source.skippedRows], [[3, 4], [], [2, 5]]);
  for (const skipRows of ["9", "1", "all", "two"])
    await t.throwsAsync(inspect(text, { skipRows }), { code: "BadArgument" });
});

test("every bad cell is named in one run, and a handle is an account", async (t) => {
  const text =
    "Name,Wallet,Amount / A,@Ada,1 / B,bob near,2 / C,n/a,x / D,0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAeD,1 / E,e.near,0,5";
  t.is(await problemsOf(text), "3 BadAccount, 4 BadAmount, 4 BadAccount, 5 BadAccount, 6 BadCell");
  t.is((await inspect(text)).recipients[0].account, "ada");
});

test("every repeat is named, by account, by email or by name", async (t) => {
  const text =
    "Name,Email,Wallet,Amount / Ada,ada@example.org,,1 / A.,ADA@example.org,,1 / Bo,,@bo.near,1 / Bob,,bo.near,7 / Cy,,,1 / cy,,,2 / Di,,,1";
  const { warnings, problems } = await inspect(text);
  t.deepEqual(
    [problems, warnings.map(({ message }) => /rows (.*) are/.exec(message)?.[1])],
    [[], ["2 and 3", "4 and 5", "6 and 7"]],
  );
});

const COLUMNS = [
  ["token_address,receiver,amount / usdc.near,ada.near,1", "amount=amount, account=receiver, token=token_address", ""],
  [
    "token_type,token_address,receiver,value,id / nft,art.near,ada.near,1,7",
    "amount=value, account=receiver, token=token_address, nft=id",
    "",
  ],
  ["Name,Collection,Token ID / Ada,art.near,7", "nft=Token ID, collection=Collection", ""],
  ["Name,Amount,Valuutta / Ada,1,USDC / Bo,1,NEAR", "amount=Amount, token=Valuutta", ""],
  ["Name,Amount,Reward token / Ada,1,XYZ", "amount=Amount, token=Reward token", ""],
  ["Name,Amount,Token type / Ada,1,USDC", "amount=Amount, token=Token type", ""],
  ["Nombre,Billetera / Ana,ana.near / Luis,no / Eva,no", "", "AccountsUnused"],
  ["Name,Amount,Moneda / Ada,1,XYZ", "amount=Amount, token=Moneda", ""],
  ["Name,Amount,Network,Token,Contract / Ada,1,NEAR,x7k2p9q4,full-time", "amount=Amount", ""],
  ["Your name,What is your NEAR wallet? / Ada,ada.near", "account=What is your NEAR wallet?", ""],
  ["Name,NEAR / Ada,ada.near", "account=NEAR", ""],
  ["Recipient,Address / Ada,1 High Street", "", ""],
  ["Nombre,Billetera,Premio / Ana,ana.near,10", "", "AccountsUnused, AmountsUnused"],
  ["#,Name,Phone / 1,Ada,+44 7700 900123 / 2,Bo,+44 7700 900124", "", ""],
];

for (const [text, uses, warnings] of COLUMNS) {
  test(`columns: ${text}`, async (t) => {
    t.deepEqual([await usesOf(text), await warningsOf(text)], [uses, warnings]);
  });
}

test("an ignored column is only copied, and tickets take no column by its cells", async (t) => {
  t.like(await inspect("Name,Amount paid / Ada,x", { ignoreColumn: ["amount paid"] }), {
    problems: [],
    recipients: [{ cells: ["Ada", "x"], amount: undefined }],
  });
  t.is(await usesOf("receiver,token / ada.near,usdc.near", { isPlainList: true }), "");
});

test("a named column's heading gives a unit only if that looks like one", async (t) => {
  const headings = {
    "Amount paid": undefined,
    "Premio (USDC)": "usdc",
    "USDT owed": "usdt",
    "Amount in xyz": "xyz",
    "Amount (NEAR)": "near",
  };
  for (const [amountColumn, unit] of Object.entries(headings)) {
    t.is(
      (await inspect(`Name,${amountColumn} / Ada,1`, { amountColumn })).recipients[0].amount.unit,
      unit,
      amountColumn,
    );
  }
});

test("a row that names two different tokens is refused", async (t) => {
  t.is(await problemsOf("Token,Amount / USDC,1 USDT / USDC,1 usdc"), "2 BadToken");
});

test("the first person of a list with no header is funded, or else named", async (t) => {
  const countOf = async (...args) => (await inspect(...args)).recipients.length;
  t.is(await warningsOf("Ada Example / Bob Sample / Cleo Test"), "HeaderGuessed");
  t.is(await countOf("Ada Example / Bob Sample / Cleo Test", { header: false }), 3);
  t.is(await countOf("ada@example.org / bo@example.org"), 2);
  t.is(await usesOf("Ada,ada.near / Bo,bo.near"), "account=column 2");
  await t.throwsAsync(inspect("Ada,10 / Bo,20"), { message: /row 1: "Ada, 10" is not a header/ });
  t.is(await countOf("Ada,10 / Bo,20", { amountColumn: "column 2" }), 2);
});

test("a row whose token is NEAR is not taken for the header", async (t) => {
  t.deepEqual((await inspect("Saaja,Määrä,Valuutta / Ada,1,NEAR / Bo,5,NEAR")).columns, ["Saaja", "Määrä", "Valuutta"]);
});
