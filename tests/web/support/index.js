export { serveFiles } from "../../../src/playground/serve.ts";
export { accessibilityViolations, DESKTOP, hasBrowser, PHONE, startBrowser } from "./browser.js";
export { loopbackUrl, serveSite } from "./site.js";
