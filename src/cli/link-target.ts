import { type Command, Option } from "commander";
import { formatLink, generateKeyPair, type LinkTarget, NETWORKS, type Wallet } from "../client";
import type { Campaign } from "./campaign/campaign";
import { CommandError } from "./errors";

export interface TargetOptions {
  page?: string;
  wallet?: Wallet;
  template?: string;
  redirect?: string;
}

type Place = Pick<Campaign, "network" | "rpcUrl" | "contractId" | "needsPage">;

export function withTargetOptions(command: Command): Command {
  return command
    .optionsGroup("Where links open:")
    .addOption(new Option("--page <url>", "your claim page (see linkdrop site)").conflicts(["wallet", "template"]))
    .addOption(
      new Option("--wallet <name>", "a wallet; mynearwallet unless told")
        .choices(["mynearwallet", "meteor"])
        .conflicts("template"),
    )
    .option("--template <text>", "any address with SECRET_KEY and CONTRACT_ID in it")
    .option("--redirect <url>", "where to send people after they claim");
}

/** `linkdrop localnet` serves the claim page on the port after the chain's. */
export function localPageUrl(rpcUrl: string): string {
  const { hostname, port } = new URL(rpcUrl);
  return `http://${hostname}:${Number(port || 80) + 1}/`;
}

/** What the flags ask for, or else what was `recorded`, or else the network's usual place. */
export function chooseTarget(options: TargetOptions, place: Place, recorded?: Campaign["target"]): Campaign["target"] {
  const redirectUrl = options.redirect ?? recorded?.redirectUrl;
  const target = { ...(askedFor(options, place) ?? recorded ?? usual(place)), redirectUrl };
  // A bad address has to fail now, and not after the money has moved.
  formatLink({ ...target, contractId: place.contractId, secretKey: generateKeyPair().secretKey });
  return target;
}

function askedFor({ page, template, wallet }: TargetOptions, place: Place): LinkTarget | undefined {
  if (page !== undefined) return { page };
  if (template !== undefined) return { template };
  return wallet && inWallet(wallet, place);
}

function usual(place: Place): LinkTarget {
  if (place.network !== "localnet") return inWallet("mynearwallet", place);
  return { page: localPageUrl(place.rpcUrl ?? NETWORKS.localnet.rpcUrl) };
}

function inWallet(wallet: Wallet, { network, needsPage }: Place): LinkTarget {
  if (needsPage) {
    throw new CommandError(
      "NoTarget",
      "Wallets cannot open these links. Give --page; `linkdrop site` writes the page.",
    );
  }
  if (network === "mainnet" || network === "testnet") return { wallet, network };
  throw new CommandError("NoTarget", `Wallets do not open links on ${network}. Give --page or --template.`);
}
