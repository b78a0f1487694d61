// The dashboard's site, and a person at its test wallet.
import { serveTestDashboard } from "../../../src/playground/test-wallet/index.ts";
import { loopbackUrl } from "../support/index.js";

/** `accounts` are `{ accountId, secretKey }`. Resolves to `{ url, stop }`. */
export const serveDashboard = ({ rpcUrl, network = "localnet", ...options }) =>
  serveTestDashboard({ ...options, network, rpcUrl: loopbackUrl(rpcUrl) });

const POLL_MS = 50;

/** The frame in which the wallet is asking, if it is. Each request has its own, and old ones linger for a moment. */
async function askingFrame(page) {
  for (const frame of page.frames().slice(1)) {
    const refusal = frame.getByRole("button", { name: "Refuse" });
    const isShown = async () => (await refusal.isVisible()) && (await (await frame.frameElement()).isVisible());
    if (await isShown().catch(() => false)) return frame;
  }
}

/** Waits until the wallet asks. Gives its request, and the means to press one of its buttons or to close it. */
export async function walletPrompt(page, isWanted = () => true) {
  let frame;
  for (const end = Date.now() + 120_000; !(frame = await askingFrame(page)); await page.waitForTimeout(POLL_MS)) {
    if (!isWanted()) return null;
    if (Date.now() > end) throw new Error("The wallet did not ask for anything.");
  }
  return {
    request: JSON.parse(await frame.locator("pre").textContent()),
    press: (name) => frame.getByRole("button", { name, exact: true }).dispatchEvent("click"),
    async close() {
      await page.mouse.click(2, 2);
      while (!frame.isDetached()) await page.waitForTimeout(POLL_MS);
    },
  };
}

/** The buttons are "Approve", "Refuse" and "Send and never answer", and at sign-in the other accounts' ids. */
export async function answerWallet(page, button = "Approve") {
  const { request, press } = await walletPrompt(page);
  await press(button);
  return request;
}

export async function closeWallet(page) {
  const { request, close } = await walletPrompt(page);
  await close();
  return request;
}

/** Approves every request until `stop` is awaited. */
export function approveAll(page) {
  const requests = [];
  let isOn = true;
  const approving = (async () => {
    for (let prompt; isOn && (prompt = await walletPrompt(page, () => isOn));) {
      requests.push(prompt.request);
      await prompt.press("Approve");
    }
  })().catch((error) => {
    if (!page.isClosed()) throw error;
  });
  function stop() {
    isOn = false;
    return approving;
  }
  return { requests, stop };
}
