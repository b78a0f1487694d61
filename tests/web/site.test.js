import test from "ava";
import { parseSeedPhrase } from "near-seed-phrase";
import { generatePhrase, publicKeyOfPhrase } from "../../src/web/account/phrase.ts";
import { readsAsNear, symbolReadsAsNear } from "../../src/web/claim/near-lookalikes.ts";
import { siteFiles } from "../../src/web/site.ts";
import { assetsFolder } from "./support/site.js";

const site = (options) => siteFiles({ assetsFolder, network: "testnet", ...options });
const PAGES = ["index.html", "door.html", "kiosk.html"];

test("each page refers only to files of the site, by relative names", (t) => {
  const files = site();
  for (const page of PAGES) {
    const names = [...files.get(page).matchAll(/(?:src|href)="([^"]*)"/g)].map(([, name]) => name);
    t.true(names.length >= 3);
    for (const name of names) t.true(files.has(name), name);
  }
});

test("a page may run only the site's scripts, and connect only to its RPC hosts", (t) => {
  const files = site({ rpcUrls: ["https://one.example/key;script-src *", "http://127.0.0.1:3030"] });
  for (const page of PAGES) {
    const policy = /Security-Policy" content="([^"]*)"/.exec(files.get(page))[1].split("; ");
    t.deepEqual(
      policy.filter((rule) => /^(default|script|connect)-src/.test(rule)),
      ["default-src 'none'", "script-src 'self'", "connect-src https://one.example http://127.0.0.1:3030"],
    );
  }
});

test("a site's title stays text", (t) => {
  const page = site({ title: '"><script>&' }).get("index.html");
  t.true(page.includes("<title>&#34;&#62;&#60;script&#62;&#38;</title>"));
  t.is(page.match(/<script/g).length, 1);
});

for (const [fault, options, message] of [
  ["an unknown network", { network: "betanet" }, /network must be/],
  ["an RPC address that is not on the web", { rpcUrls: ["file:///rpc"] }, /http or https/],
  ["an RPC address with a password", { rpcUrls: ["https://me:secret@rpc.example"] }, /user name or password/],
  ["an RPC host that would end the policy's rule", { rpcUrls: ["https://a;b.example"] }, /only hosts made of/],
  ["an app that is not on the web", { appUrl: "javascript:alert(1)" }, /app's address must be an http/],
  ["an explorer with no place for the account", { explorerUrl: "https://scan.example/" }, /ACCOUNT_ID/],
  ["a gateway that would end the policy's rule", { ipfsGateway: "https://a;b.example" }, /only hosts made of/],
  ["a malformed contract", { contractIds: ["Not An Id"] }, /NEAR account id/],
  ["an empty title", { title: " " }, /1 to 60 characters/],
  ["scripts that were never built", { assetsFolder: `${assetsFolder}-missing` }, /npm run build/],
]) {
  test(`a site with ${fault} is refused`, (t) => {
    t.throws(() => site(options), { code: "InvalidArgument", message });
  });
}

test("a recovery phrase has twelve words, and gives the key that NEAR's wallet library derives", (t) => {
  const phrase = generatePhrase();
  t.is(phrase.split(" ").length, 12);
  t.not(generatePhrase(), phrase);
  t.is(publicKeyOfPhrase(phrase), parseSeedPhrase(phrase).publicKey);
});

test("a gateway and metadata hosts are the only other places that a page may connect to", (t) => {
  for (const ipfsGateway of ["https://gate.example", "https://gate.example/ipfs", "https://gate.example/ipfs/"]) {
    const page = site({
      rpcUrls: ["https://node.example"],
      ipfsGateway,
      metadataHosts: ["https://files.example/x"],
    }).get("index.html");
    t.true(page.includes("connect-src https://node.example https://gate.example https://files.example;"));
    t.true(page.includes("&#34;https://gate.example/ipfs/&#34;"));
  }
});

test("each page starts its own script, and neither has the other's words", (t) => {
  const files = site();
  const scriptOf = (page) => files.get(/<script type="module" src="([^"]+)"/.exec(files.get(page))[1]);
  t.true(scriptOf("index.html").includes("linkdrop-language/1"));
  t.false(scriptOf("index.html").includes("Start scanning"));
  t.true(scriptOf("door.html").includes("Start scanning"));
  t.false(scriptOf("door.html").includes("linkdrop-language/1"));
  t.true(scriptOf("kiosk.html").includes("linkdrop-kiosk/1"));
  t.false(scriptOf("index.html").includes("linkdrop-kiosk/1"));
  t.false(/send_tx|Start scanning/.test(scriptOf("kiosk.html")));
});

for (const symbol of [
  "NEAR",
  "near",
  "N E A R",
  "NEAR.",
  "ΝΕΑR",
  "NЕАR",
  "ＮＥＡＲ",
  "𝐍𝐄𝐀𝐑",
  "NE\u200bAR",
  "NÉAR",
  "N3AR",
  "Ⓝ",
  "000 NEAR",
  "NEAR token",
  "ꓠꓰꓮꓣ",
]) {
  test(`a token called ${JSON.stringify(symbol)} reads as NEAR`, (t) => t.true(symbolReadsAsNear(symbol)));
}

test("ordinary symbols and titles do not read as NEAR", (t) => {
  t.deepEqual(["wNEAR", "stNEAR", "LiNEAR", "USDC", "BEAR", "人民币元", "РУБЛЬ", "ДОМА"].filter(symbolReadsAsNear), []);
  t.deepEqual(["NEAR Day 2026", "Near the sea", "Море", "Đêm"].filter(readsAsNear), []);
});
