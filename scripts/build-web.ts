// Bundles the claim page, the door scanner and the kiosk into build/web, and fails if one has grown too large.
import type { BuiltFiles } from "../src/web/site";
import { bundleSite, figure, requireWithin } from "./web-bundle";

/** In gzipped bytes: all that the claim page loads before it shows an offer, and all that the others load. */
const LIMITS = { claim: 90_000, door: 130_000, kiosk: 90_000 };
/** Room for a page's own HTML, which `linkdrop site` writes. */
const HTML_BYTES = 1500;

const claim = "src/web/claim/main.tsx";
const door = "src/web/door/main.tsx";
const kiosk = "src/web/kiosk/main.tsx";
const style = "src/web/styles/index.css";
const icon = "src/web/icon.svg";

const { outputs, outputOf, gzipped, withImports, write } = await bundleSite("web", [
  { claim, style, icon },
  { door },
  { kiosk },
]);

const built: BuiltFiles = {
  claim: withImports(outputOf(claim)),
  door: withImports(outputOf(door)),
  kiosk: withImports(outputOf(kiosk)),
  style: outputOf(style),
  icon: outputOf(icon),
};
const languages = Object.keys(outputs).filter((name) => outputs[name]?.entryPoint?.includes("/languages/"));
const common = HTML_BYTES + gzipped([built.style, built.icon]);
const language = Math.max(0, ...languages.map((name) => gzipped([name])));
const sizes = {
  claim: common + gzipped(built.claim) + language,
  kiosk: common + gzipped(built.kiosk) + language,
  door: common + gzipped(built.door),
};
for (const page of ["claim", "door", "kiosk"] as const) requireWithin(LIMITS[page], sizes[page], `the ${page} page`);
write(built);
console.log(
  `build/web: ${figure(sizes.claim)} gzipped bytes before an offer shows, ${figure(sizes.door)} at the door, ${figure(sizes.kiosk)} at the kiosk`,
);
