import { accessSync, constants, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

export const PHONE = { width: 375, height: 740 };
export const DESKTOP = { width: 1200, height: 800 };

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const WAIT_MS = 60_000;
const FEATURES_OFF = [
  // Each profile would load these unseen pages, which costs as much as the page under test.
  ...["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "SpareRendererForSitePerProcess"],
  // This list replaces Playwright's, so it repeats those that look for a network or upset automation.
  ...["MediaRouter", "OptimizationHints", "NetworkTimeServiceQuerying", "PreconnectToSearch", "AimEnabled"],
  ...["LensOverlay", "HttpsUpgrades", "HttpsFirstBalancedModeAutoEnable", "PaintHolding"],
  ...["DestroyProfileOnBrowserClose", "AvoidUnnecessaryBeforeUnloadCheckSync"],
];

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function findChromium() {
  if (process.env.CHROMIUM) return [process.env.CHROMIUM].find(isExecutable);
  const folders = (process.env.PATH ?? "").split(delimiter);
  return NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
}

/**
 * Whether browser tests can run. If not, it leaves a skipped test that says so, or throws when REQUIRE_BROWSER is set.
 * Use it as `if (hasBrowser(test, "the claim page")) { …set-up and tests… }`.
 */
export function hasBrowser(test, subject) {
  if (findChromium()) return true;
  const reason = "no Chromium was found on the PATH, or at CHROMIUM if that is set";
  if (process.env.REQUIRE_BROWSER) throw new Error(`The browser tests of ${subject} must run, but ${reason}.`);
  test.skip(`skipped the browser tests of ${subject}: ${reason}`, () => {});
  return false;
}

/** A Chromium that reaches loopback and nothing else. `cameraFile` is a .y4m video that stands in for the camera. */
export async function startBrowser({ cameraFile } = {}) {
  const camera = ["--use-fake-device-for-media-stream", `--use-file-for-fake-video-capture=${cameraFile}`];
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: [
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
      "--no-proxy-server",
      "--disable-gpu",
      "--disable-software-rasterizer",
      `--disable-features=${FEATURES_OFF.join()}`,
      ...(cameraFile ? camera : []),
    ],
  });
  let shared;
  return {
    stop: () => browser.close(),

    /**
     * A tab in a fresh profile, closed when test `t` ends. Options are Playwright's, for a context.
     * The test fails if any tab of that profile throws or breaks its content security policy.
     */
    async newPage(t, options = {}) {
      const { page, throwFaults } = await openProfile(browser, options);
      t.teardown(() => page.context().close().then(throwFaults));
      return page;
    },

    /** The same tab each time, which is far cheaper, for serial tests that leave nothing but routes behind. */
    async sharedPage(t) {
      const { page, throwFaults } = (shared ??= await openProfile(browser, {}));
      t.teardown(() => page.unrouteAll({ behavior: "ignoreErrors" }).then(throwFaults));
      return page;
    },
  };
}

async function openProfile(browser, options) {
  const defaults = { viewport: PHONE, locale: "en-GB", timezoneId: "UTC", reducedMotion: "reduce" };
  const context = await browser.newContext({ ...defaults, ...options });
  context.setDefaultTimeout(WAIT_MS);
  const faults = [];
  context.on("weberror", (fault) => faults.push(fault.error().stack));
  context.on("console", (message) => {
    if (/Content.Security.Policy|Trusted/i.test(message.text())) faults.push(message.text());
  });
  function throwFaults() {
    if (faults.length > 0) throw new Error(`The page had faults:\n${faults.splice(0).join("\n")}`);
  }
  return { page: await context.newPage(), throwFaults };
}

const axeSource = () => readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** What axe-core finds wrong with the page as it is now, as "rule: element" lines. */
export async function accessibilityViolations(page, options = {}) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axeSource());
  // Preloading would fetch the stylesheets, which a strict policy forbids.
  const run = (given) => window.axe.run({ preload: false, resultTypes: ["violations"], ...given });
  const { violations } = await page.evaluate(run, options);
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}
