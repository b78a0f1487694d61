// Recipients files through the command, on the embedded chain.
import test from "ava";
import { claimLink, getNftOwner } from "../../src/client/index.ts";
import { workbook } from "../campaign/workbook.js";
import { clientFor } from "../client/clients.js";
import { near } from "../support/index.js";
import { scratchFile } from "./scratch.js";
import { startSetting } from "./setting.js";
import { linkdrop, newCampaign, savedCampaign, savedLinks, warningCodes } from "./support.js";

const { chain, drops, funder, guest, node, env, attempt, succeed, created, stop } = await startSetting();
const [usd, gold, nft] = await Promise.all([
  chain.deployFt("usd"),
  chain.deployFt("gold", { symbol: "GOLD", decimals: 2 }),
  chain.deployNft(),
]);
await Promise.all([usd.mint(funder, 10n ** 9n), gold.mint(funder, 10n ** 6n)]);
for (const id of ["1", "2", "3:1"]) await nft.mint(funder, id);
test.after.always(stop);

const list = (...rows) => ["--recipients", scratchFile("people.csv", rows.join("\n"))];
const dryRun = (...flags) => succeed("create", newCampaign(), "--dry-run", ...flags);
const giftsOf = async (...flags) => (await dryRun(...flags)).understood.firstRows.map(({ gives }) => gives);
async function problemsOf(...flags) {
  const { json, exitCode } = await attempt("create", newCampaign(), "--yes", "--json", ...flags);
  return {
    exitCode,
    found: json.error.facts.problems.map(({ row, code }) => `${row} ${code}`),
    text: json.error.message,
  };
}

test.serial("each row of a workbook gets its own token or NFT, at the cost that was shown", async (t) => {
  const rows = [
    ["token_address", "receiver", "amount", "token id"],
    [usd.id, guest.id, 100, null],
    [gold.id, null, 2.5, null],
    [usd.id, null, 50, null],
    [null, null, 2, null],
    [nft.id, null, null, 2],
    [nft.id, null, 1, "3:1"],
  ];
  const before = await funder.balance();
  const { name, result } = await created("--recipients", scratchFile("people.xlsx", workbook({ rows })));
  t.deepEqual(
    savedLinks(name).map(({ gives }) => gives),
    ["100 TEST", "2.5 GOLD", "50 TEST", "2 NEAR", "1 NFT", "1 NFT"],
  );
  t.deepEqual(
    result.understood.totals.map(({ text, largest }) => [text, largest?.row]),
    [
      ["2 NEAR", 5],
      ["150 TEST", 2],
      ["2.5 GOLD", 3],
      ["2 NFTs", undefined],
    ],
  );
  t.is(BigInt(result.cost.items.contractRegistration), 2n * near(0.00125));
  const gas = before - (await funder.balance()) - BigInt(result.cost.total);
  t.true(gas > 0n && gas < near(0.1), `gas ${gas}`);

  const { links } = savedCampaign(name);
  const [client, start] = [clientFor(drops), await guest.balance()];
  for (const index of [0, 1, 3, 4]) await claimLink(client, { ...links[index], accountId: guest.id });
  const owners = () => Promise.all(["2", "3:1"].map((tokenId) => getNftOwner(client, { contractId: nft.id, tokenId })));
  t.deepEqual(
    [await usd.balanceOf(guest), await gold.balanceOf(guest), (await guest.balance()) - start],
    [100_000_000n, 250n, near(2)],
  );
  await succeed("refund", name, "--yes");
  t.deepEqual([await owners(), await usd.balanceOf(funder)], [[guest.id, funder.id], 900_000_000n]);
});

test("a symbol means only a token that --ft names", async (t) => {
  const file = list("Name,Amount,Token", "Ada,1,gold", "Bo,2,NEAR", `Cy,4,${gold}`);
  t.like(await problemsOf(...file), { exitCode: 2, found: ["2 BadAmount"] });
  t.deepEqual(await giftsOf(...file, "--ft", gold.id), ["1 GOLD", "2 NEAR", "4 GOLD"]);
  t.regex((await problemsOf(...list("Amount (GOLD),Token", `1,${usd}`))).text, /symbol of usd.test.near is TEST/);
  t.regex(
    (await attempt("create", newCampaign(), ...file, "--ft", gold.id, "--ft", usd.id)).stderr,
    /No row gives TEST/,
  );
});

test("a column of token contracts stops the run under any heading", async (t) => {
  const file = list("Nimi,Amount,Sopimus", `Ada,100,${usd}`);
  t.regex((await problemsOf(...file)).text, /"Sopimus" names tokens.*--token-column Sopimus/);
  t.deepEqual(await giftsOf(...file, "--token-column", "Sopimus"), ["100 TEST"]);
});

test("an NFT is given once, by its owner, from a contract that is named", async (t) => {
  const file = list("Name,NFT", "Ada,1", "Bo,1", "Cy,99");
  t.regex((await problemsOf(...file)).text, /rows 2-4: it names an NFT, but not its contract/);
  t.regex(
    (await problemsOf(...file, "--nft", nft.id)).text,
    /row 3: .* is in row 2 too[^]*row 4: .* does not own the NFT "99"/,
  );
  t.deepEqual(await giftsOf(...file, "--nft", nft.id, "--skip-rows", "3-4"), [`1 NFT (1 of ${nft})`]);
});

test("what was understood comes before the question, and is the same in JSON", async (t) => {
  const flags = [...list("Name,Ticket,Amount", "Ada,Early,49.00", "Bo,Late,79.00", "Cy,Free,"), "--near", 0.5];
  const { stderr } = await linkdrop(["create", newCampaign(), ...flags], { env, answer: "n\n" });
  t.regex(
    stderr,
    /"Amount" as the amount[^]*"Name", "Ticket"[^]*128.5 NEAR; the largest is 79 NEAR, in row 3[^]*Ada +49 NEAR[^]*replaces --near 0.5 in 2 rows[^]*\[y\/N\]/,
  );
  const result = await dryRun(...flags);
  t.deepEqual(warningCodes(result), ["FlagOverridden"]);
  t.like(result.understood, {
    columns: { used: [{ heading: "Amount", role: "amount" }], unused: ["Name", "Ticket"] },
    firstRows: [{ row: 2, label: "Ada", gives: "49 NEAR" }],
    totals: [{ amount: `${near(128.5)}`, largest: { row: 3, amount: `${near(79)}` } }],
    overrides: [{ option: "near", value: "0.5 NEAR", rows: 2 }],
  });
  t.deepEqual(await giftsOf(...flags, "--ignore-column", "Amount"), Array(3).fill("0.5 NEAR"));
});

test("a heading such as Amount paid is paid or left out as the user says", async (t) => {
  const file = [...list("Name,Amount paid", "Ada,3"), "--near", 0.5];
  t.regex((await problemsOf(...file)).text, /unclear whether the column "Amount paid".*--ignore-column 'Amount paid'/);
  t.deepEqual(await giftsOf(...file, "--amount-column", "Amount paid"), ["3 NEAR"]);
});

test("the file's, the assets' and the accounts' problems are named in one run", async (t) => {
  const file = list(
    "Name,Wallet,Amount",
    "Ada,ada.tset.near,1",
    `Bo,${guest},x`,
    "Cy,TBD,2 GOLD",
    "Di,di.testnet,5",
    "Total,,8",
  );
  const { found, text } = await problemsOf(...file);
  t.deepEqual(found, [
    "2 AccountUnusable",
    "3 BadAmount",
    "4 BadAmount",
    "4 AccountUnusable",
    "5 AccountUnusable",
    "6 Total",
  ]);
  t.regex(text, /--skip-rows 2-6[^]*--keep-rows 2,4-6/);
});

test("a file's problems are named even with no network", async (t) => {
  t.regex((await linkdrop(["create", newCampaign(), ...list("amount", "x", "y")])).stderr, /row 2: "x"[^]*row 3: "y"/);
});

test.serial("each bound account is asked for once, and one that a link can create is only named", async (t) => {
  const file = [
    ...list("Wallet", guest.id, "newcomer.test.near", "newcomer.test.near", "ab".repeat(32), "cleo"),
    "--near",
    1,
  ];
  const asked = () => node.requests.map(({ params }) => params?.account_id).filter((id) => /^(new|abab|cleo)/.test(id));
  t.deepEqual(
    (await problemsOf(...file, "--only", "existing-account")).found,
    [3, 4, 6].map((row) => `${row} AccountUnusable`),
  );
  node.requests.length = 0;
  const { warnings } = await dryRun(...file, "--keep-rows", 6);
  t.regex(
    warnings.find(({ code }) => code === "AccountsMissing").message,
    /newcomer.test.near \(row 3\).*cleo \(row 6\)/,
  );
  t.deepEqual(asked().sort(), ["cleo", "newcomer.test.near"]);
  node.requests.length = 0;
  await dryRun(...file, "--no-account-check");
  t.deepEqual(asked(), []);
});
