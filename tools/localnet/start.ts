import { parseArgs } from "node:util";
import { DEFAULT_PORT, parsePort, runCommand } from "./command-line";
import { startLocalnet } from "./index";

await runCommand("localnet", async () => {
  const { values } = parseArgs({ options: { port: { type: "string", default: String(DEFAULT_PORT) } } });
  const chain = await startLocalnet({ port: parsePort(values.port) });
  console.log(`RPC           ${chain.rpcUrl}`);
  console.log(`Root account  ${chain.rootAccountId}`);
  console.log(`Secret key    ${chain.rootSecretKey}`);
  console.log("The chain lives in memory. Ctrl+C stops it and discards everything.");
});
