import { actionCreators, setupWalletSelector } from "@near-wallet-selector/core";
// In your app, these three are "linkdrop-kit", "linkdrop-kit/trial" and "linkdrop-kit/wallet-selector".
import { createClient, formatNear, parseNear, TGAS, view } from "../../src/client/index";
import { isTrialRefusal } from "../../src/client/trial/index";
import { setupTrialWallet, TRIAL_WALLET_ID, type TrialWallet } from "../../src/client/trial/wallet-selector";
import type { AppConfig } from "./build";
import type { Message } from "./contract";

/** Filled in by build.ts. */
declare const CONFIG: AppConfig;
const { rpcUrl, linkdropId, contractId, claimPage } = CONFIG;

const find = <Found extends HTMLElement>(query: string) => document.querySelector(query) as Found;
const element = (tag: string, textContent: string) => Object.assign(document.createElement(tag), { textContent });
const form = find<HTMLFormElement>("form");
const fields = find<HTMLFieldSetElement>("fieldset");

const selector = await setupWalletSelector({
  // The selector knows only mainnet and testnet by name. It uses the addresses given here.
  network: { networkId: "testnet", nodeUrl: rpcUrl, helperUrl: "", explorerUrl: "", indexerUrl: "" },
  fallbackRpcUrls: [rpcUrl],
  // An app lists its usual wallets here too.
  modules: [setupTrialWallet({ linkdropId, contractId, claimPage })],
});

async function showMessages(): Promise<void> {
  const messages = await view<Message[]>(createClient({ rpcUrl, contractId }), { method: "get_messages" });
  const items = messages.map(({ sender, text, donation }) => {
    const item = element("li", text);
    item.append(element("small", `${sender} gave ${formatNear(BigInt(donation))}`));
    return item;
  });
  find("#messages").replaceChildren(...items);
}

async function showVisitor(): Promise<void> {
  const wallet = await selector.wallet<TrialWallet>(TRIAL_WALLET_ID);
  const [visitor] = selector.isSignedIn() ? await wallet.getAccounts() : [];
  const trial = visitor && (await wallet.getTrial());
  const standing = trial
    ? `with ${formatNear(trial.leftToSpend, { places: 3, round: "up" })} of the trial left`
    : "and the account is yours";
  find("#visitor").textContent = visitor
    ? `You are ${visitor.accountId}, ${standing}.`
    : "Open this page from a trial link to sign the book.";
  fields.disabled = !visitor;
}

/** Nothing here is particular to a trial: any wallet of the selector sends this call. */
async function sign(text: string, donation: bigint): Promise<void> {
  const wallet = await selector.wallet();
  // Given an object, the selector would need Node's Buffer to encode it.
  const args = new TextEncoder().encode(JSON.stringify({ text }));
  const action = actionCreators.functionCall("add_message", args, 30n * TGAS, donation);
  await wallet.signAndSendTransaction({ receiverId: contractId, actions: [action] });
}

function report(error: unknown): void {
  // The module has already told the visitor about a broken rule.
  find("#status").textContent = isTrialRefusal(error) ? "" : (error as Error).message;
}

const refresh = () => Promise.all([showMessages(), showVisitor()]).catch(report);

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const values = new FormData(form);
  fields.disabled = true;
  find("#status").textContent = "Signing…";
  try {
    await sign(`${values.get("text")}`, parseNear(`${values.get("donation")}`));
    find("#status").textContent = "Thank you.";
    form.reset();
  } catch (error) {
    report(error);
  }
  fields.disabled = false;
  await refresh();
});

selector.on("signedIn", refresh);
await refresh();
