// Makes 10,000 links on the dashboard in Chromium, and times the page's longest freeze: npm run bench:dashboard
import { cpus, loadavg } from "node:os";
import { gzipSync } from "node:zlib";
import { workbook } from "../tests/campaign/workbook.js";
import { near, startChain } from "../tests/support/index.js";
import * as at from "../tests/web/dashboard/organiser.js";
import { serveDashboard } from "../tests/web/dashboard/support.js";
import { sees } from "../tests/web/pages/visitor.js";
import { DESKTOP, startBrowser } from "../tests/web/support/index.js";

const LINKS = Number(process.env.LINKS ?? 10_000);
const TARGET = { freezeMs: 200, firstScreenBytes: 150_000 };
const LONGEST_STEP_MS = 1_200_000;
/** Text that only each large library has. */
const LIBRARIES = { PDF: "%%EOF", workbook: "xl/workbook.xml" };

const people = [
  ["Name", "Email", "Amount"],
  ...Array.from({ length: LINKS }, (_, i) => [`Zoë Guest ${i}`, `guest${i}@example.org`, (1 + (i % 50)) / 100]),
];

/** Runs in the page. The browser reports every task of 50 ms or more, with the drawing that follows it. */
function recordFreezes() {
  window.freezes = [];
  const keep = (list) => window.freezes.push(...list.getEntries().map(({ duration }) => duration));
  for (const type of ["longtask", "long-animation-frame"]) new PerformanceObserver(keep).observe({ type });
}

const cleanUps = [];
const misses = [];
const check = (isMet, miss) => isMet || misses.push(miss);

async function openDashboard() {
  const chain = await startChain();
  cleanUps.push(() => chain.stop());
  const drops = await chain.deployLinkdrop();
  const funder = await chain.createAccount("funder", { balance: near(10_000) });
  const accounts = [{ accountId: funder.id, secretKey: funder.key.secretKey }];
  const claimPageUrl = "http://127.0.0.1/claim/";
  const site = await serveDashboard({ rpcUrl: chain.rpcUrl, contractId: drops.id, claimPageUrl, accounts });
  const browser = await startBrowser();
  cleanUps.push(site.stop, browser.stop);
  const page = await browser.newPage({ teardown: (close) => cleanUps.push(close) }, { viewport: DESKTOP });
  page.setDefaultTimeout(LONGEST_STEP_MS);
  await page.addInitScript(recordFreezes);
  const fetched = new Set();
  page.context().on("request", (request) => request.url().startsWith(site.url) && fetched.add(request.url()));
  const readFetched = () =>
    Promise.all([...fetched].map(async (url) => Buffer.from(await (await fetch(url)).arrayBuffer())));
  // The first screen loads most when a wallet is remembered from an earlier visit.
  await page.goto(site.url);
  await at.connectWallet(page);
  await page.goto("about:blank");
  fetched.clear();
  await page.goto(site.url, { waitUntil: "networkidle" });
  return { page, readFetched };
}

async function measure() {
  const { page, readFetched } = await openDashboard();
  const firstScreen = (await readFetched()).reduce((sum, file) => sum + gzipSync(file).length, 0);
  console.log(`The first screen loads ${firstScreen.toLocaleString("en")} gzipped bytes.`);
  check(firstScreen <= TARGET.firstScreenBytes, `The first screen is above ${TARGET.firstScreenBytes} bytes.`);

  const rows = {};
  const needed = new Set();
  /** `library` is the one that this step is the first to use. */
  async function step(name, work, library) {
    const start = performance.now();
    await work();
    const seconds = Number(((performance.now() - start) / 1000).toFixed(1));
    // A freeze is reported only after its frame.
    await page.waitForTimeout(300);
    const longest = Math.round(Math.max(0, ...(await page.evaluate(() => window.freezes.splice(0)))));
    rows[name] = { seconds, "longest freeze, ms": longest || "under 50" };
    check(longest <= TARGET.freezeMs, `"${name}" froze the page for ${longest} ms.`);
    needed.add(library);
    const files = await readFetched();
    for (const [one, mark] of Object.entries(LIBRARIES)) {
      const isLoaded = files.some((file) => file.includes(mark));
      check(isLoaded === needed.has(one), `After "${name}", the ${one} code is ${isLoaded ? "" : "not "}loaded.`);
    }
  }
  const read = (name, content) =>
    at.giveSheet(page, name, content).then(() => sees(page, `Read ${LINKS} recipients from ${name}`));
  async function saveLinks() {
    const { length } = await at.downloadCsv(page, "Download the links");
    check(length === LINKS, `The links file has ${length} links.`);
  }

  await step("Open the form", () => at.startCampaign(page, "Large"));
  await step("Read a CSV file", () => read("people.csv", people.join("\n")));
  await step("Read a workbook", () => read("people.xlsx", workbook({ People: people })), "workbook");
  await step("Make the keys, and quote", () => at.review(page));
  await step("Save and fund", () => at.fundReviewed(page, "Large"));
  await step("Read the links' states", () => sees(page, `1 to 25 of ${LINKS}`));
  await step("Search them", () => at.fill(page, { "Find a link": "guest77@" }).then(() => sees(page, "1 to 1 of 1")));
  await step("Write the links file", saveLinks);
  await step("Write the report", () => at.downloadBy(page, "Download a report"));
  await step(
    "Draw the cards",
    () => at.press(page, "Print cards").then(() => at.downloadBy(page, "Download the PDF")),
    "PDF",
  );
  await step("Refund", async () => {
    await at.press(page, "Back");
    await at.press(page, "Refund what is left");
    await at.approving(page, "Refund", () => at.arrives(page, "Refunded"));
  });
  console.table(rows);
}

try {
  await measure();
} finally {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
}
console.log(`${LINKS} links; ${cpus().length} × ${cpus()[0].model}; load ${loadavg()[0].toFixed(1)}.`);
for (const miss of misses) console.error(miss);
if (misses.length > 0 && process.argv.includes("--check")) process.exitCode = 1;
