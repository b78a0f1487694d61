import { type Command, Option } from "commander";
import { localPageUrl } from "./localnet";
import { formatLink, generateKeyPair, type LinkTarget, NETWORKS, parseGas, type Wallet } from "../client";
import type { Campaign } from "./campaign";
import { METEOR_GAS } from "./create/cost";
import { CommandError } from "../cli/errors";
import { shellWord, type Terminal } from "../cli/terminal";

export interface TargetOptions {
  page?: string;
  wallet?: Wallet;
  template?: string;
  redirect?: string;
}

type Place = Pick<Campaign, "network" | "rpcUrl" | "contractId" | "needsPage" | "requiredGas"> &
  Partial<Pick<Campaign, "drops">>;

/** A link that opens nowhere by itself. Any claim page takes it pasted, and so does `linkdrop claim`. */
const NO_ADDRESS = "CONTRACT_ID/SECRET_KEY";

export function withTargetOptions(command: Command): Command {
  return command
    .optionsGroup("Where links open:")
    .addOption(new Option("--page <url>", "your claim page (see linkdrop site)").conflicts(["wallet", "template"]))
    .addOption(
      new Option("--wallet <name>", "a wallet; meteor unless told (mynearwallet is being shut down)")
        .choices(["meteor", "mynearwallet"])
        .conflicts("template"),
    )
    .option("--template <text>", "any address with SECRET_KEY and CONTRACT_ID in it")
    .option("--redirect <url>", "where to send people after they claim");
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
  if (place.network === "localnet") return { page: localPageUrl(place.rpcUrl ?? NETWORKS.localnet.rpcUrl) };
  const network = walletNetwork(place);
  return suitsMeteor(place) ? { wallet: "meteor", network } : { template: NO_ADDRESS };
}

function inWallet(wallet: Wallet, place: Place): LinkTarget {
  const network = walletNetwork(place);
  if (wallet !== "meteor" || suitsMeteor(place)) return { wallet, network };
  const message = "Meteor attaches 100 TGas to a claim, and these links cannot be claimed with that. Give --page.";
  throw new CommandError("NoTarget", message);
}

function walletNetwork({ network, needsPage }: Place): "mainnet" | "testnet" {
  if (needsPage) {
    throw new CommandError(
      "NoTarget",
      "Wallets cannot open these links. Give --page; `linkdrop site` writes the page.",
    );
  }
  if (network === "mainnet" || network === "testnet") return network;
  throw new CommandError("NoTarget", `Wallets do not open links on ${network}. Give --page or --template.`);
}

/** Meteor's gas has to be enough for the claim, and the link has to be funded to buy all of it. */
function suitsMeteor({ requiredGas = "0", drops = [] }: Place): boolean {
  const isLean = drops.some(
    ({ spec: { claimGas } }) => claimGas && (claimGas === "lean" || parseGas(claimGas) < METEOR_GAS),
  );
  return !isLean && BigInt(requiredGas) <= METEOR_GAS;
}

function pageAdvice(path: string, { kind, network, contractId }: Campaign): string[] {
  return [
    "To open them on a page of your own, put this folder on any static host, and then point the same links at it:",
    `  linkdrop site public --network ${network} --contract ${contractId}`,
    `  linkdrop ${kind} ${shellWord(path)} --page https://YOUR-HOST/`,
  ];
}

/** For every command that shows links: whoever is handed one of these may be unable to claim it. */
export function warnOfDeadEnd(terminal: Terminal, path: string, campaign: Campaign): void {
  const { wallet, template } = campaign.target;
  if (wallet === "mynearwallet") {
    const problem = "These links open MyNearWallet, which is being shut down and may not claim them.";
    const sent = "A link that is already handed out can be pasted into that page.";
    terminal.warn("WalletClosing", problem, ...pageAdvice(path, campaign), sent);
  } else if (template === NO_ADDRESS && !suitsMeteor(campaign)) {
    const problem = "These links have no web address yet, because Meteor cannot claim them with its fixed 100 TGas.";
    const meanwhile = "As they are, they work only when pasted into a claim page or given to linkdrop claim.";
    terminal.warn("NoAddress", problem, meanwhile, ...pageAdvice(path, campaign));
  }
}

/** For when a campaign gets its target, which is the one time that Meteor is remarked on. */
export function warnOfNewTarget(terminal: Terminal, path: string, campaign: Campaign): void {
  if (campaign.target.wallet !== "meteor") return warnOfDeadEnd(terminal, path, campaign);
  const doubt = "These links open Meteor. That it claims this contract's links is unconfirmed, so try one first.";
  terminal.warn("WalletUnconfirmed", doubt, ...pageAdvice(path, campaign));
}
