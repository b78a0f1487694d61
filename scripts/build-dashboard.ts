// Bundles the dashboard into build/dashboard, and fails if its first screen has grown too large.
import type { BuiltDashboard } from "../src/web/dashboard/site";
import { bundleSite, figure, requireWithin } from "./web-bundle";

/** In gzipped bytes. */
const LIMIT = 150_000;
/** Room for the page's own HTML, which holds the icons of the pinned wallets. */
const HTML_BYTES = 30_000;

const guard = "src/web/dashboard/wallet/guard.ts";
const main = "src/web/dashboard/main.tsx";
const worker = "src/web/dashboard/work/worker.ts";
const style = "src/web/dashboard/dashboard.css";
const icon = "src/web/icon.svg";
const font = "node_modules/dejavu-fonts-ttf/ttf/DejaVuSans.ttf";

const groups: Record<string, string>[] = [{ guard, main, style, icon, font }, { worker }];
const { outputOf, gzipped, withImports, write } = await bundleSite("dashboard", groups);

const scripts = [outputOf(guard), outputOf(main)];
const built: BuiltDashboard = {
  scripts,
  imported: [...new Set(scripts.flatMap((script) => withImports(script).slice(1)))],
  worker: outputOf(worker),
  style: outputOf(style),
  icon: outputOf(icon),
  font: outputOf(font),
};
const size = gzipped([...built.scripts, ...built.imported, built.style, built.icon]);
requireWithin(LIMIT, HTML_BYTES + size, "the dashboard's first screen");
write(built);
console.log(`build/dashboard: ${figure(size)} gzipped bytes for the first screen, besides its HTML`);
