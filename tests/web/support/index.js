export { serveFiles } from "../../../scripts/start-server.ts";
export { accessibilityViolations, DESKTOP, hasBrowser, PHONE, startBrowser } from "./browser.js";
export { loopbackUrl, serveSite } from "./site.js";
