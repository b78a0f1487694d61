// `npm start`: the embedded chain with sample drops, and the claim page to open them in.
import { parseArgs } from "node:util";
import { packageFile } from "../../package-files";
import { serveFiles } from "../serve";
import { siteFiles } from "../../web/site";
import { startLocalnet } from "../../../tools/localnet";
import { parsePort, runCommand } from "../../../tools/localnet/command-line";
import { createSamples } from "./samples";

await runCommand("start", async () => {
  const { values } = parseArgs({ options: { port: { type: "string", default: "0" } } });
  const port = parsePort(values.port);
  const chain = await startLocalnet();
  const servers: { stop(): Promise<void> }[] = [chain];
  try {
    const assetsFolder = packageFile("build", "web");
    const site = await serveFiles(siteFiles({ assetsFolder, network: "localnet", rpcUrls: [chain.rpcUrl] }), port);
    servers.push(site);
    console.log("Funding sample links on the embedded chain…");
    for await (const { title, links } of createSamples(chain, site.url)) {
      console.log(`\n${title}\n${links.map((link) => `  ${link}`).join("\n")}`);
    }
    console.log(`\nThe chain is at ${chain.rpcUrl}. It lives in memory: Ctrl+C stops it and discards everything.`);
  } catch (error) {
    await Promise.all(servers.map((server) => server.stop()));
    throw error;
  }
});
