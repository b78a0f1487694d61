import { type Command, Option } from "commander";
import { LOCALNET } from "../campaign/localnet";
import { catchUp, type Client, createClient, type Network, NETWORKS, rpc } from "../client";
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

/** Where a campaign was made. It takes the place of the environment, and flags may not contradict it. */
export interface Origin {
  network: string;
  rpcUrl?: string;
  contractId: string;
  funderId: string;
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

export async function connect(terminal: Terminal, options: ConnectionOptions, origin?: Origin): Promise<Connection> {
  const { env } = terminal.io;
  if (origin) refuseContradiction(options, origin);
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
  const network = await chainOf(node, named);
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

/** Asked every time, so that a stale --rpc cannot spend real money on what was meant for testnet. */
async function chainOf(node: Client, named?: string): Promise<string> {
  const status = await rpc<{ chain_id?: unknown } | null>(node, "status", []);
  const chain = status?.chain_id;
  if (typeof chain !== "string" || !/^\w[\w.-]{0,63}$/.test(chain)) {
    throw new CommandError("WrongNetwork", "That address does not answer as a NEAR node.");
  }
  // A sandbox node invents a name for its chain.
  const isPublic = chain === "mainnet" || chain === "testnet";
  if (named === "localnet" && !isPublic) return named;
  if (named === undefined || named === chain) return chain;
  throw new CommandError("WrongNetwork", `The node is on ${chain}, not ${named}. Check --rpc and LINKDROP_RPC.`);
}

function refuseContradiction(options: ConnectionOptions, origin: Origin): void {
  const recorded = { network: origin.network, contract: origin.contractId, account: origin.funderId };
  for (const flag of ["network", "contract", "account"] as const) {
    if (options[flag] === undefined || options[flag] === recorded[flag]) continue;
    throw new CommandError("WrongCampaign", `This campaign's ${flag} is ${recorded[flag]}, not ${options[flag]}.`);
  }
}

function checkedId<Id extends string | undefined>(id: Id, source: string): Id {
  try {
    if (id !== undefined) accountId(id);
    return id;
  } catch {
    throw new CommandError("BadArgument", `${source} is not a NEAR account id.`);
  }
}
