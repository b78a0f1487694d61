// What a visitor does and sees.
import { join } from "node:path";
import jsQR from "jsqr";
import { accessibilityViolations, DESKTOP, PHONE } from "../support/index.js";

export const NARROW = { width: 320, height: 640 };

export const heading = (page, name) => page.getByRole("heading", { level: 1, name, exact: true }).waitFor();
export const sees = (page, text) => page.getByText(text).first().waitFor();
export const press = (page, name) => page.getByRole("button", { name }).click();
export const assetsOn = async (page) =>
  (await page.locator(".asset .row").allInnerTexts()).map((text) => text.replace(/\n+/g, " | "));
export const storageOf = (page) => page.evaluate(() => JSON.stringify({ ...localStorage }));

export const fitsWidth = (page) => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);

async function photograph(page, folder, name) {
  for (const [size, viewport] of Object.entries({ desktop: DESKTOP, phone: PHONE })) {
    await page.setViewportSize(viewport);
    await page.screenshot({ path: join(folder, `${name}.${size}.png`), fullPage: true });
  }
}

/** Checks the screen in light and dark. With SCREENSHOTS set to a folder, it also leaves pictures of it there. */
export async function inspect(t, page, name) {
  const size = page.viewportSize();
  for (const [colorScheme, options] of Object.entries({ light: {}, dark: { runOnly: ["color-contrast"] } })) {
    await page.emulateMedia({ colorScheme });
    t.deepEqual(await accessibilityViolations(page, options), [], `${name}, ${colorScheme}`);
    if (process.env.SCREENSHOTS) await photograph(page, process.env.SCREENSHOTS, `${name}.${colorScheme}`);
  }
  await page.setViewportSize(NARROW);
  t.true(await fitsWidth(page), `${name} fits 320 px`);
  await page.setViewportSize(size);
}

export async function enterAccount(page, accountId) {
  await press(page, "I have an account");
  await page.getByLabel("Your account").fill(accountId);
  await press(page, "Continue");
}

export async function claimTo(page, accountId) {
  await enterAccount(page, accountId);
  await heading(page, "Is this your account?");
  await press(page, "Claim");
}

export async function readPhrase(page) {
  await heading(page, "Save your recovery phrase");
  return (await page.getByRole("listitem").allInnerTexts()).join(" ");
}

export async function chooseName(page, name) {
  await page.getByLabel("Account name").fill(name);
  await press(page, "Continue");
  return readPhrase(page);
}

export async function answerQuiz(page, phrase) {
  await heading(page, "Check your copy");
  for (const label of await page.locator("form label").allInnerTexts()) {
    await page.getByLabel(label, { exact: true }).fill(phrase.split(" ")[Number(label.split(" ")[1]) - 1]);
  }
}

/** Goes from the offer to the last button before the account is made, and gives the phrase. */
export async function prepareAccount(page, name) {
  await press(page, "Create a new account");
  const phrase = await chooseName(page, name);
  await press(page, "I have saved it");
  await answerQuiz(page, phrase);
  return phrase;
}

/** Paints the code that is on the screen, and reads it as a camera would. */
export async function scan(page) {
  const path = await page.locator(".qr path").getAttribute("d");
  const [scale, side] = [4, 320];
  const pixels = new Uint8ClampedArray(side * side * 4).fill(255);
  for (const [, x, y] of path.matchAll(/M(\d+) (\d+)/g)) {
    const [left, top] = [x, y].map((at) => (Number(at) + 4) * scale);
    for (let row = top; row < top + scale; row++)
      pixels.fill(0, (row * side + left) * 4, (row * side + left + scale) * 4);
  }
  return jsQR(pixels, side, side).data;
}

export async function unlockDoor(page, password) {
  await page.getByLabel("Event password").fill(password);
  await press(page, "Start scanning");
  return page;
}

export const verdictOn = async (door) => (await door.locator(".verdict:not(.plain)").innerText()).replace(/\n+/g, ": ");

export async function pasteTicket(door, text) {
  await door.getByLabel("Or paste a ticket's link").fill(text);
  await press(door, "Check the ticket");
}

export const scanTicket = (door, text) => pasteTicket(door, text).then(() => verdictOn(door));
