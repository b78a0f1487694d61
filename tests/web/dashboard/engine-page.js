// Builds engine-page.ts as the dashboard is built, and calls into it.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { scratchFolder } from "../../cli/scratch.js";

/** Gives a folder to pass to `serveDashboard` as `assetsFolder`. */
export async function buildEnginePage() {
  const outdir = scratchFolder();
  const entryPoints = {
    guard: join(import.meta.dirname, "../../../src/web/dashboard/wallet/guard.ts"),
    main: join(import.meta.dirname, "engine-page.ts"),
  };
  await build({ entryPoints, outdir, bundle: true, splitting: true, format: "esm", loader: { ".ttf": "empty" } });
  writeFileSync(join(outdir, "style.css"), "");
  const built = { scripts: ["guard.js", "main.js"], imported: [], style: "style.css", icon: "data:," };
  writeFileSync(join(outdir, "files.json"), JSON.stringify(built));
  return outdir;
}

/**
 * Runs `work({ engine, funder, store }, given)` in the page, with the account that is signed in and the campaign
 * "party". Gives its result, or `{ code, message }` if it throws.
 */
export async function inPage(page, work, given) {
  await page.waitForFunction(() => "engine" in window);
  return page.evaluate(`(async () => {
    const context = { engine, funder: await engine.restore(), store: engine.browserStore("party") };
    return (async () => (${work})(context, ${JSON.stringify(given)}))().catch(({ code, message }) => ({ code, message }));
  })()`);
}
