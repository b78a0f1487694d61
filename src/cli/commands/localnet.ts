import { once } from "node:events";
import { Command } from "commander";
import { NETWORKS } from "../../client";
import { LOCALNET } from "../connection";
import { Credentials } from "../credentials";
import { CommandError, messageOf } from "../errors";
import { wholeNumber, withExamples } from "../options";
import { table, type Terminal } from "../terminal";

interface LocalnetOptions {
  port: number;
  credentials?: string;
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
    .action((options: LocalnetOptions) => localnet(terminal, options));
  return withExamples(command, "linkdrop localnet", "linkdrop localnet --port 4040");
}

async function localnet(terminal: Terminal, { port, ...options }: LocalnetOptions): Promise<void> {
  const { ORGANISER_BALANCE, startLocalWorld } = await import("../local-world");
  const credentials = new Credentials(terminal.io.env, "localnet", options.credentials);
  const world = await startLocalWorld(port, credentials).catch((error: unknown) => {
    if (!/EADDRINUSE|EACCES|in use/.test(messageOf(error)) || error instanceof CommandError) throw error;
    throw new CommandError("PortInUse", `Port ${port} or the one after it is not free. Choose another with --port.`);
  });
  const { rpcUrl, pageUrl, rootAccountId, rootSecretKey } = world;
  const keyFile = credentials.fileOf(LOCALNET.accountId);
  const network = port === USUAL_PORT ? "--network localnet" : `--rpc ${rpcUrl}`;
  const stopped = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  terminal.result({ rpcUrl, pageUrl, ...LOCALNET, keyFile, rootAccountId, rootSecretKey }, [
    ...table([
      ["Chain", rpcUrl],
      ["Claim page", pageUrl],
      ["Contracts", `${LOCALNET.contractId}, ${LOCALNET.poapId}`],
      ["Your account", `${LOCALNET.accountId}, with ${ORGANISER_BALANCE}`],
      ["Its key", keyFile],
    ]),
    "",
    `In another terminal, try: linkdrop create --count 3 --near 1 ${network}`,
    "Ctrl+C stops the chain and discards everything on it.",
  ]);
  await stopped;
  await world.stop();
}
