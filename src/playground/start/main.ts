// `npm start`: the embedded chain with sample drops, the claim page to open them in, and the dashboard.
import { parseArgs } from "node:util";
import { parsePort, runCommand } from "../../../tools/localnet/command-line";
import { generateKeyPair, type KeyPair } from "../../client";
import { startPlayground } from "../playground";
import { addSampleAccounts } from "../sample-accounts";
import { startDashboard } from "./dashboard";
import { COIN } from "./pictures";
import { createSamples } from "./samples";

const keys: Record<string, KeyPair> = {};
const keyFor = (accountId: string) => (keys[accountId] ??= generateKeyPair());

await runCommand("start", async () => {
  const { values } = parseArgs({ options: { port: { type: "string", default: "0" } } });
  const { world, pageUrl, rpcUrl, stop } = await startPlayground({ pagePort: parsePort(values.port), keyFor });
  // Passkeys work on a host name, and not on an IP address.
  const page = pageUrl.replace("127.0.0.1", "localhost");
  try {
    console.log("Funding sample links on the embedded chain…");
    const sampleWorld = await addSampleAccounts(world, COIN);
    for await (const { title, links } of createSamples(sampleWorld, page)) {
      console.log(`\n${title}\n${links.map((link) => `  ${link}`).join("\n")}`);
    }
    const dashboard = await startDashboard(sampleWorld, { rpcUrl, pageUrl: page, keyFor });
    console.log(`\nMake links of your own in the dashboard, with its test wallet: ${dashboard.url}`);
    console.log(`  It holds NEAR, the token ${sampleWorld.tokenId} and NFTs of ${sampleWorld.badgesId}.`);
    console.log(`\nThe chain is at ${rpcUrl}. It lives in memory: Ctrl+C stops it and discards everything.`);
  } catch (error) {
    await stop();
    throw error;
  }
});
