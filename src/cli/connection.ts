import { type Command, Option } from "commander";
import { checkNetwork, type Origin } from "../campaign";
import { LOCALNET } from "../campaign/localnet";
import { refuseOtherOrigin } from "../campaign/origin";
import { catchUp, type Client, createClient, type Network, NETWORKS } from "../client";
import { Credentials } from "./credentials";
import { CommandError } from "./errors";
import { accountId, wholeNumber } from "./options";
import type { Terminal } from "./terminal";

export interface ConnectionOptions {
  network?: string;
  rpc?: string;
  contract?: string;
  account?: string;
  credentials?: string;
  timeout?: number;
  tries?: number;
}

export interface Connection {
  /** Without a signer. */
  client: Client;
  /** The node's own name for its chain. */
  network: string;
  /** Only if it is not the network's usual address. */
  rpcUrl?: string;
  /** The account that was named, if any. */
  accountId?: string;
  credentials: Credentials;
}

export const isKnownNetwork = (name: string): name is Network => Object.hasOwn(NETWORKS, name);

export const networkOption = () =>
  new Option("--network <name>", "the network [env: LINKDROP_NETWORK]").choices(Object.keys(NETWORKS));

export function withConnectionOptions(command: Command): Command {
  return command
    .optionsGroup("Network options:")
    .addOption(networkOption())
    .option("--rpc <url>", "the node to ask, in place of the network's usual one [env: LINKDROP_RPC]")
    .option("--contract <account>", "the linkdrop contract [env: LINKDROP_CONTRACT]", accountId)
    .option("--account <account>", "the account that pays and signs [env: LINKDROP_ACCOUNT]", accountId)
    .option("--credentials <folder>", "near-cli's keys (default: ~/.near-credentials) [env: LINKDROP_CREDENTIALS]")
    .option("--timeout <seconds>", "how long to wait for one reply (default: 30)", wholeNumber(1, 3600))
    .option("--tries <count>", "how often to send one request before giving up (default: 10)", wholeNumber(1, 1000));
}

/** A campaign's `origin` takes the place of the environment, and flags may not contradict it. */
export async function connect(terminal: Terminal, options: ConnectionOptions, origin?: Origin): Promise<Connection> {
  const { env } = terminal.io;
  if (origin) refuseOtherOrigin(origin, options);
  const named = origin?.network ?? options.network ?? (env.LINKDROP_NETWORK || undefined);
  const rpcUrl = options.rpc ?? origin?.rpcUrl ?? (env.LINKDROP_RPC || undefined);
  const url = rpcUrl ?? (named !== undefined && isKnownNetwork(named) ? NETWORKS[named].rpcUrl : undefined);
  if (url === undefined) {
    throw new CommandError("NoNetwork", "Name a network: --network mainnet, testnet or localnet, or --rpc URL.");
  }

  const node = createClient({
    // Any valid id will do until the node has said which chain it is on.
    contractId: LOCALNET.contractId,
    rpcUrl: url,
    retry: { attempts: options.tries, timeoutMs: options.timeout && options.timeout * 1000 },
    onRetry({ method, attempt, reason }) {
      const hint = named === "localnet" && reason === "ECONNREFUSED" ? " Is `linkdrop localnet` running?" : "";
      if (attempt !== 3 || reason === "rate limited") return;
      const who = method.startsWith("/") ? "history service" : "node";
      terminal.note(`The ${who} does not answer (${reason}); trying again.${hint}`);
    },
    onSlowDown() {
      const advice = "A node of your own, named with --rpc, may be faster.";
      terminal.warn(
        "RateLimited",
        "The node limits requests, so this goes on at its pace and may pause for a minute.",
        advice,
      );
    },
  });
  const network = await checkNetwork(node, named);
  const local = network === "localnet" ? LOCALNET : undefined;
  const contractId = origin?.contractId ?? options.contract ?? (env.LINKDROP_CONTRACT || local?.contractId);
  if (contractId === undefined) {
    throw new CommandError("NoContract", "Name the linkdrop contract with --contract. `linkdrop deploy` makes one.");
  }
  // The command before this one may have ended a moment ago.
  await catchUp(node);
  return {
    client: { ...node, contractId: checkedId(contractId, "LINKDROP_CONTRACT") },
    network,
    rpcUrl,
    accountId: checkedId(
      origin?.funderId ?? options.account ?? (env.LINKDROP_ACCOUNT || local?.accountId),
      "LINKDROP_ACCOUNT",
    ),
    credentials: new Credentials(env, network, options.credentials),
  };
}

export function accountOf(connection: Connection): string {
  if (connection.accountId !== undefined) return connection.accountId;
  throw new CommandError("NoAccount", "Name your account with --account.");
}

export function signIn(connection: Connection, account = accountOf(connection)): Promise<Client> {
  return connection.credentials.signIn(connection.client, account);
}

function checkedId<Id extends string | undefined>(id: Id, source: string): Id {
  try {
    if (id !== undefined) accountId(id);
    return id;
  } catch {
    throw new CommandError("BadArgument", `${source} is not a NEAR account id.`);
  }
}
