import { once } from "node:events";
import { Command } from "commander";
import { messageOf } from "../../campaign/errors";
import { LOCALNET } from "../../campaign/localnet";
import { isLinkdropError, NETWORKS } from "../../client";
import { NFTS_HELD, TOKENS_HELD, TWIN_TOKENS } from "../../playground/twins";
import { ORGANISER_BALANCE } from "../../playground/world";
import { Credentials } from "../credentials";
import { CommandError } from "../errors";
import { wholeNumber, withExamples } from "../options";
import { table, type Terminal } from "../terminal";

interface LocalnetOptions {
  port: number;
  credentials?: string;
  harsh?: boolean;
  seed?: number;
  requestsPerMinute?: number;
}

const USUAL_PORT = Number(new URL(NETWORKS.localnet.rpcUrl).port);

export function localnetCommand(terminal: Terminal): Command {
  const command = new Command("localnet")
    .summary("run a chain on this computer, to try things on")
    .description("Runs a chain in memory, with the contracts deployed, a funded account and the claim page.")
    .option(
      "--port <number>",
      "the chain's port, or 0 for any; the page takes the next",
      wholeNumber(0, 65_534),
      USUAL_PORT,
    )
    .option("--credentials <folder>", "where keys go (default: ~/.near-credentials) [env: LINKDROP_CREDENTIALS]")
    .option("--harsh", "be like a public network: timed blocks, unreliable nodes, testnet's registrar, slow tokens")
    .option("--seed <number>", "with --harsh: picks the delays and faults (default: 1)", wholeNumber(0, 2 ** 32 - 1))
    .option(
      "--requests-per-minute <count>",
      "with --harsh: the nodes' limit (default: none)",
      wholeNumber(1, 1_000_000),
    )
    .action((options: LocalnetOptions) => localnet(terminal, options));
  return withExamples(
    command,
    "linkdrop localnet",
    "linkdrop localnet --port 4040",
    "linkdrop localnet --harsh --requests-per-minute 50",
  );
}

async function localnet(terminal: Terminal, options: LocalnetOptions): Promise<void> {
  const { port, harsh, seed, requestsPerMinute } = options;
  if (!harsh && (seed ?? requestsPerMinute) !== undefined) {
    throw new CommandError("BadArgument", "--seed and --requests-per-minute need --harsh.");
  }
  const { startPlayground } = await import("../../playground/playground");
  const credentials = new Credentials(terminal.io.env, "localnet", options.credentials);
  const keyFor = (accountId: string) => credentials.keyForNewAccount(accountId);
  const playground = await startPlayground({ port, keyFor, harsh: harsh && { seed, requestsPerMinute } }).catch(
    (error: unknown) => {
      const isExplained = error instanceof CommandError || isLinkdropError(error);
      if (isExplained || !/EADDRINUSE|EACCES|in use/.test(messageOf(error))) throw error;
      throw new CommandError("PortInUse", `Port ${port} or the one after it is not free. Choose another with --port.`);
    },
  );
  const { rpcUrl, pageUrl, rootAccountId, rootSecretKey, chainUrl, historyUrl = "" } = playground;
  const keyFile = credentials.fileOf(LOCALNET.accountId);
  const network = port === USUAL_PORT ? "--network localnet" : `--rpc ${rpcUrl}`;
  const stopped = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  const twins = harsh ? { chainUrl, historyUrl, ...TWIN_TOKENS } : {};
  terminal.result({ rpcUrl, pageUrl, ...LOCALNET, keyFile, rootAccountId, rootSecretKey, ...twins }, [
    ...table([
      [harsh ? "Node pool" : "Chain", rpcUrl],
      ["Claim page", pageUrl],
      ["Contracts", `${LOCALNET.contractId}, ${LOCALNET.poapId}`],
      ["Your account", `${LOCALNET.accountId}, with ${ORGANISER_BALANCE}`],
      ["Its key", keyFile],
      ...(harsh ? twinRows(chainUrl, historyUrl) : []),
    ]),
    "",
    `In another terminal, try: linkdrop create --count 3 --near 1 ${network}`,
    "Ctrl+C stops the chain and discards everything on it.",
  ]);
  await stopped;
  await playground.stop();
}

function twinRows(chainUrl: string, historyUrl: string): string[][] {
  return [
    ["Its tokens", `${TOKENS_HELD} of ${TWIN_TOKENS.slowTokenId}, which burns 15 TGas a call`],
    ["", `${TOKENS_HELD} of ${TWIN_TOKENS.tokenWithoutBoundsId}, which has no storage_balance_bounds`],
    ["Its NFTs", `${NFTS_HELD} of ${TWIN_TOKENS.slowNftId}, which burns 25 TGas a call`],
    ["History", `${historyUrl}, for --history`],
    ["Without the pool", chainUrl],
  ];
}
