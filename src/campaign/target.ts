// Where a campaign's links open: a claim page, a wallet, or any other address.
import { formatLink, generateKeyPair, type LinkTarget, NETWORKS, parseGas, TGAS, type Wallet } from "../client";
import { WALLET_GAS } from "../client/claims/terms";
import type { Campaign } from "./campaign";
import { CampaignError } from "./errors";
import { localPageUrl } from "./localnet";
import type { CampaignWarning } from "./warnings";

/** Give at most one of `page`, `wallet` and `template`. */
export interface TargetOptions {
  page?: string;
  wallet?: Wallet;
  /** Any text with SECRET_KEY and CONTRACT_ID in it. */
  template?: string;
  /** Where people go after they claim. */
  redirect?: string;
}

type Place = Pick<Campaign, "network" | "rpcUrl" | "contractId" | "needsPage" | "requiredGas"> &
  Partial<Pick<Campaign, "drops">>;

/** A link that opens nowhere by itself. Any claim page takes it pasted, and so does `linkdrop claim`. */
const NO_ADDRESS = "CONTRACT_ID/SECRET_KEY";
const METEOR_TGAS = WALLET_GAS / TGAS;

/** Gives what the options ask for, or else what was `recorded`, or else the network's usual place. */
export function chooseTarget(options: TargetOptions, place: Place, recorded?: Campaign["target"]): Campaign["target"] {
  const redirectUrl = options.redirect ?? recorded?.redirectUrl;
  const target = { ...(askedFor(options, place) ?? recorded ?? usual(place)), redirectUrl };
  // A bad address has to fail now, and not after the money has moved.
  formatLink({ ...target, contractId: place.contractId, secretKey: generateKeyPair().secretKey });
  return target;
}

/** For a poster or a kiosk. */
export function refuseTemplate(kind: string, { template }: TargetOptions): void {
  if (template === undefined) return;
  throw new CampaignError("NoTarget", `Only the claim page opens a ${kind}'s links.`, { reason: "WalletsCannotOpen" });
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
  const message = `Meteor attaches ${METEOR_TGAS} TGas to a claim, and these links cannot be claimed with that.`;
  throw new CampaignError("NoTarget", message, { reason: "MeteorCannotClaim" });
}

function walletNetwork({ network, needsPage }: Place): "mainnet" | "testnet" {
  if (needsPage)
    throw new CampaignError("NoTarget", "Wallets cannot open these links.", { reason: "WalletsCannotOpen" });
  if (network === "mainnet" || network === "testnet") return network;
  throw new CampaignError("NoTarget", `Wallets do not open links on ${network}.`, { reason: "NoWalletOnNetwork" });
}

/** Meteor's gas has to be enough for the claim, and the link has to be funded to buy all of it. */
function suitsMeteor({ requiredGas = "0", drops = [] }: Place): boolean {
  const isLean = drops.some(
    ({ spec: { claimGas } }) => claimGas && (claimGas === "lean" || parseGas(claimGas) < WALLET_GAS),
  );
  return !isLean && BigInt(requiredGas) <= WALLET_GAS;
}

/** Show these wherever links are shown, because whoever is handed one of the links may be unable to claim it. */
export function deadEndWarnings(campaign: Campaign): CampaignWarning[] {
  const { wallet, template } = campaign.target;
  if (wallet === "mynearwallet") {
    const message = "These links open MyNearWallet, which is being shut down and may not claim them.";
    return [{ code: "WalletClosing", message }];
  }
  if (template !== NO_ADDRESS || suitsMeteor(campaign)) return [];
  const message = `These links have no web address yet, because Meteor cannot claim them with its fixed ${METEOR_TGAS} TGas.`;
  return [{ code: "NoAddress", message }];
}

/** Meteor is remarked on only once, when a campaign gets its target. */
export function newTargetWarnings(campaign: Campaign): CampaignWarning[] {
  if (campaign.target.wallet !== "meteor") return deadEndWarnings(campaign);
  const message = "These links open Meteor. That it claims this contract's links is unconfirmed, so try one first.";
  return [{ code: "WalletUnconfirmed", message }];
}

/** Records that slow tokens raised a claim's gas above what the quote showed, and warns if that is beyond Meteor. */
export function raiseRequiredGas(campaign: Campaign, gas: bigint): CampaignWarning[] {
  const known = BigInt(campaign.requiredGas ?? 0);
  if (gas <= known) return [];
  campaign.requiredGas = `${gas}`;
  if (campaign.target.wallet !== "meteor" || gas <= WALLET_GAS || known > WALLET_GAS) return [];
  const message = `The tokens burn so much that a claim needs ${gas / TGAS} TGas, and Meteor attaches ${METEOR_TGAS}.`;
  return [{ code: "SlowTokens", message }];
}
