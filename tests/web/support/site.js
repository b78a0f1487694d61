import { fileURLToPath } from "node:url";
import { serveFiles } from "../../../src/playground/serve.ts";
import { siteFiles } from "../../../src/web/site.ts";

export const assetsFolder = fileURLToPath(new URL("../../../build/web", import.meta.url));

/** A chain's address in the one form that the test browser can reach. */
export const loopbackUrl = (rpcUrl) => `http://127.0.0.1:${new URL(rpcUrl).port}/`;

/** Serves the built claim page for a local chain. Resolves to `{ url, stop }`. */
export const serveSite = ({ rpcUrl, ...options }) =>
  serveFiles(siteFiles({ assetsFolder, network: "localnet", rpcUrls: [loopbackUrl(rpcUrl)], ...options }));
