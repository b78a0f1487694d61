// The campaign's errors name only their cause, and the command adds its own flags to them.
import test from "ava";
import iconv from "iconv-lite";
import { scratchFile } from "./scratch.js";
import { startSetting } from "./setting.js";
import { dropFile, newCampaign } from "./support.js";

const { chain, guest, attempt, created, stop } = await startSetting();
const [ft, nft] = await Promise.all([chain.deployFt(), chain.deployNft()]);
const { name: party } = await created("--count", 1, "--near", 1);
test.after.always(stop);

const create = (...flags) => ["create", newCampaign(), "--count", 1, "--near", 1, ...flags];
const list = (content, ...flags) => ["create", newCampaign(), "--recipients", scratchFile("p.csv", content), ...flags];
const tickets = (...flags) => ["tickets", newCampaign(), "--count", 1, ...flags];
const trial = (...flags) => ["trial", newCampaign(), "--count", 1, ...flags];

const MESSAGES = [
  [list("name;amount\nAda;1,000"), "1000 or 1. Write it so, or name the file's decimal mark with --decimal point or"],
  [list("amount,near\n1,2"), '"amount" and "near". Rename one, or choose with --amount-column.'],
  [
    list(iconv.encode("name\nПушкин", "windows-1251")),
    'line 2 is not UTF-8 text. Save it as "CSV UTF-8", or name its encoding, such as --encoding',
  ],
  [list(iconv.encode("name\nZoë", "windows-1252")), 'reads "Zoë". If that is wrong, use --encoding.'],
  [list("name\nAda", "--encoding", "klingon"), ": --encoding klingon is unknown."],
  [list("name\nAda"), "row 2: the link would give nothing. Use --near, --ft, --nft or --drop, or"],
  [list("amount\n1 USDC"), "but the links give NEAR. Name the token's contract with --ft, or leave the amounts"],
  [list("amount\n1", "--drop", dropFile({})), "row 2: it has an amount, but with --drop every link gives the same."],
  [create("--ft", ft.id), `There is no amount of TEST. Give --ft ${ft.id}:10.`],
  [create("--ft", `${guest.id}:1`), `: --ft ${guest.id} is not a fungible token`],
  [create("--nft", `${nft.id}:a,b`), "The links need 1 different NFTs, and --nft names 2."],
  [create("--nft", ft.id), `does not list NFTs. Name them: --nft ${ft.id}:ID,ID`],
  [create("--token-gas", `${ft.id}:5`), `--token-gas names ${ft.id}, which the links do not give.`],
  [create("--opens", "soon"), ": --opens soon is not a time."],
  [create("--opens", "2d", "--expires", "1d"), "--opens must come before --expires."],
  [create("--wallet", "meteor"), "Wallets do not open links on localnet. Give --page or --template."],
  [create("--wallet", "meteor", "--password", "x"), "cannot open these links. Give --page; `linkdrop site` writes"],
  [tickets(), "Name the event with --event."],
  [tickets("--event", "Gala", "--template", "CONTRACT_ID/SECRET_KEY"), "Tickets need --page, because the door"],
  [trial("--allow", ft.id), "Give the accounts' starting balance with --balance."],
  [["links", party, "--link", 2], ": --link 2: the links are numbered 1 to 1."],
  [["qr", party, "--label", "name"], 'no column "name". It was made without --recipients.'],
];

for (const [args, message] of MESSAGES) {
  test(`the command says: ${message}`, async (t) => {
    const { exitCode, stderr } = await attempt(...args);
    t.true(stderr.includes(message), stderr);
    t.is(exitCode, 2);
  });
}
