// The test wallet's script, which NEAR Connect runs in a sandboxed frame. It holds keys of a local chain, and can
// misbehave as real wallets do.
import { sendAll, type TestAccount, type Transaction } from "./sign";

declare const SETTINGS: { rpcUrl: string; accounts: TestAccount[] };
declare const selector: {
  ready(wallet: object): void;
  ui: { showIframe(): Promise<void>; hideIframe(): Promise<void> };
  storage: { get(key: string): Promise<string | null>; set(key: string, value: string): Promise<void> };
};

const [APPROVE, REFUSE, STAY_SILENT] = ["Approve", "Refuse", "Send and never answer"];

const element = (tag: string, textContent: string) => Object.assign(document.createElement(tag), { textContent });

/** Gives the button that was pressed, and throws if that is the refusal. */
async function prompt(request: object, choices: string[]): Promise<string> {
  const panel = document.createElement("main");
  panel.style.cssText = "padding: 16px; overflow-wrap: anywhere";
  const buttons = [...choices, REFUSE].map((choice) => element("button", choice));
  for (const button of buttons) button.style.cssText = "margin: 0 8px 8px 0; padding: 12px; font-size: 16px";
  const details = element("pre", JSON.stringify(request, null, 1));
  details.style.whiteSpace = "pre-wrap";
  panel.append(element("h1", "Test wallet"), ...buttons, details);
  document.body.append(panel);
  void selector.ui.showIframe();
  const choice = await new Promise<string>((resolve) => {
    for (const button of buttons) button.onclick = () => resolve(button.textContent);
  });
  panel.replaceChildren(element("h1", "Working…"));
  if (choice === REFUSE) throw new Error("The request was refused.");
  return choice;
}

async function signedIn(): Promise<TestAccount[]> {
  const chosen = await selector.storage.get("account");
  return SETTINGS.accounts.filter(({ accountId }) => accountId === chosen);
}

const getAccounts = async () => (await signedIn()).map(({ accountId }) => ({ accountId }));

selector.ready({
  getAccounts,
  signOut: async () => {},

  async signIn(request: object) {
    const [first = "", ...others] = SETTINGS.accounts.map(({ accountId }) => accountId);
    const choice = await prompt({ signInAs: first, ...request }, [APPROVE, ...others]);
    await selector.storage.set("account", choice === APPROVE ? first : choice);
    return getAccounts();
  },

  async signAndSendTransactions(request: { transactions: Transaction[] }) {
    const [account] = await signedIn();
    if (!account) throw new Error("Nobody is signed in.");
    const choice = await prompt(request, [APPROVE, STAY_SILENT]);
    const outcomes = await sendAll(SETTINGS.rpcUrl, account, request.transactions);
    return choice === APPROVE ? outcomes : new Promise(() => {});
  },
});
