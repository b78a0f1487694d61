// What an organiser does on the dashboard's screens.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { scratchFile } from "../../cli/scratch.js";
import { heading } from "../pages/visitor.js";
import { answerWallet, approveAll } from "./support.js";

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const follow = (page, name) => page.getByRole("link", { name }).click();
export const field = (page, label) => page.getByLabel(label, { exact: true });
export const unfold = (page, title) => page.locator("summary", { hasText: title }).click();

export async function fill(page, values) {
  for (const [label, value] of Object.entries(values)) await field(page, label).fill(`${value}`);
}

/** What is written under a field. */
export async function hintOf(page, label) {
  return page.locator(`[id="${await field(page, label).getAttribute("aria-describedby")}"]`).innerText();
}

/** The screen's lists of names and values, as one object. */
export const factsOn = (page) =>
  page.$$eval("dt", (names) => Object.fromEntries(names.map((dt) => [dt.innerText, dt.nextElementSibling.innerText])));

export const rowsOn = async (page) =>
  (await page.locator("tbody tr").allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());

/** From the disk, since the browser driver would decode a buffer inside the page, and so freeze it. */
export const giveFile = (page, label, name, content) =>
  page.getByLabel(label).setInputFiles(scratchFile(name, content));

export async function giveSheet(page, name, content) {
  await page.getByRole("radio", { name: "The rows of a spreadsheet" }).check();
  await giveFile(page, /^Choose (a spreadsheet|another file)/, name, content);
}

export async function downloadBy(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export const downloadCsv = async (page, button) =>
  parse((await downloadBy(page, button)).bytes, { bom: true, columns: true });

export async function connectWallet(page) {
  await press(page, "Connect Test wallet");
  await answerWallet(page);
  await page.getByRole("button", { name: "Disconnect" }).waitFor();
}

export async function startCampaign(page, name, kind = "Gifts") {
  await follow(page, "New campaign");
  await page.getByRole("radio", { name: new RegExp(`^${kind}`) }).check();
  await fill(page, { "Campaign name": name });
}

/** Waits for a heading, and fails at once if the page reports a failure in its place. */
export async function arrives(page, title) {
  const fault = page.locator('[role="alert"], .hint.bad, .fault');
  await page.getByRole("heading", { name: title, exact: true }).or(fault).first().waitFor();
  if ((await fault.count()) > 0) throw new Error(`Expected "${title}", and saw: ${await fault.first().innerText()}`);
}

export async function review(page) {
  await press(page, "Review the cost");
  await arrives(page, "Check your campaign");
}

/** Presses a button and approves whatever the wallet asks, until `isDone` resolves. Gives the wallet's requests. */
export async function approving(page, button, isDone) {
  const wallet = approveAll(page);
  await press(page, button);
  await isDone().finally(wallet.stop);
  return wallet.requests;
}

/** From the review to the funded campaign. Gives the file that was downloaded before the payment. */
export async function fundReviewed(page, name) {
  await press(page, "Continue");
  await heading(page, `Fund “${name}”`);
  const file = await downloadBy(page, "Download the campaign file");
  await approving(page, /^Pay /, () => arrives(page, "Hand it out"));
  return file;
}
