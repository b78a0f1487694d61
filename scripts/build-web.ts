// Bundles the claim page and the door scanner into build/web, and fails if either has grown too large.
import type { BuiltFiles } from "../src/web/site";
import { bundleSite, figure, requireWithin } from "./web-bundle";

/** In gzipped bytes: all that the claim page loads before it shows an offer, and all that the door loads. */
const LIMITS = { claim: 90_000, door: 130_000 };
/** Room for a page's own HTML, which `linkdrop site` writes. */
const HTML_BYTES = 1500;

const claim = "src/web/claim/main.tsx";
const door = "src/web/door/main.tsx";
const style = "src/web/styles/index.css";
const icon = "src/web/icon.svg";

const { outputs, outputOf, gzipped, withImports, write } = await bundleSite("web", [{ claim, style, icon }, { door }]);

const built: BuiltFiles = {
  claim: withImports(outputOf(claim)),
  door: withImports(outputOf(door)),
  style: outputOf(style),
  icon: outputOf(icon),
};
const languages = Object.keys(outputs).filter((name) => outputs[name]?.entryPoint?.includes("/languages/"));
const common = HTML_BYTES + gzipped([built.style, built.icon]);
const sizes = {
  claim: common + gzipped(built.claim) + Math.max(0, ...languages.map((name) => gzipped([name]))),
  door: common + gzipped(built.door),
};
for (const page of ["claim", "door"] as const) requireWithin(LIMITS[page], sizes[page], `the ${page} page`);
write(built);
console.log(`build/web: ${figure(sizes.claim)} gzipped bytes before an offer shows, ${figure(sizes.door)} at the door`);
