import { parseArgs } from "node:util";
import { DEFAULT_PORT, parsePort, runCommand } from "./command-line";
import { startLocalnet } from "./index";

const OPTIONS = {
  port: { type: "string", default: String(DEFAULT_PORT) },
  "chain-id": { type: "string" },
  "root-id": { type: "string" },
  harsh: { type: "boolean" },
  seed: { type: "string" },
  "requests-per-minute": { type: "string" },
} as const;

function parseCount(text: string | undefined): number | undefined {
  if (text !== undefined && !/^\d{1,15}$/.test(text)) throw new Error(`"${text}" is not a whole number`);
  return text === undefined ? undefined : Number(text);
}

await runCommand("localnet", async () => {
  const { values } = parseArgs({ options: OPTIONS });
  const harsh = { seed: parseCount(values.seed), requestsPerMinute: parseCount(values["requests-per-minute"]) };
  if (!values.harsh && (values.seed ?? values["requests-per-minute"]) !== undefined)
    throw new Error("--seed and --requests-per-minute need --harsh");
  const chain = await startLocalnet({
    port: parsePort(values.port),
    chainId: values["chain-id"],
    rootId: values["root-id"],
    harsh: values.harsh && harsh,
  });
  console.log(`RPC           ${chain.rpcUrl}`);
  if (chain.pool) console.log(`History       ${chain.historyUrl}\nWithout pool  ${chain.chainUrl}`);
  console.log(`Root account  ${chain.rootAccountId}`);
  console.log(`Secret key    ${chain.rootSecretKey}`);
  console.log("The chain lives in memory. Ctrl+C stops it and discards everything.");
});
