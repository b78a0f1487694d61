// `npm start`: the embedded chain with sample drops, and the claim page to open them in.
import { parseArgs } from "node:util";
import { parsePort, runCommand } from "../../../tools/localnet/command-line";
import { startPlayground } from "../playground";
import { createSamples } from "./samples";

await runCommand("start", async () => {
  const { values } = parseArgs({ options: { port: { type: "string", default: "0" } } });
  const { world, pageUrl, rpcUrl, stop } = await startPlayground({ pagePort: parsePort(values.port) });
  // Passkeys work on a host name, and not on an IP address.
  const page = pageUrl.replace("127.0.0.1", "localhost");
  try {
    console.log("Funding sample links on the embedded chain…");
    for await (const { title, links } of createSamples(world, page)) {
      console.log(`\n${title}\n${links.map((link) => `  ${link}`).join("\n")}`);
    }
    console.log(`\nThe chain is at ${rpcUrl}. It lives in memory: Ctrl+C stops it and discards everything.`);
  } catch (error) {
    await stop();
    throw error;
  }
});
