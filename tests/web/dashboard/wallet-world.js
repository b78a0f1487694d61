// A chain with tokens, and funders whose wallet runs in this process and does as a test says.
import { anyRecipients, memoryStore, planCampaign, saveNewCampaign } from "../../../src/campaign/index.ts";
import { createClient } from "../../../src/client/index.ts";
import { sendAll } from "../../../src/playground/test-wallet/sign.ts";
import { WalletJobs } from "../../../src/web/dashboard/jobs/wallet-jobs.ts";
import { connectorAction } from "../../../src/web/dashboard/wallet/actions.ts";
import { walletRefused } from "../../../src/web/dashboard/wallet/errors.ts";
import { near } from "../../support/index.js";

export const accountOf = ({ id, key }) => ({ accountId: id, secretKey: key.secretKey });

export const methodsIn = (transactions) =>
  transactions.flatMap(({ actions }) => actions.map(({ type, params }) => params.methodName ?? type));

/** What a wallet can do with a request. `send` sends it, or only its first so many transactions. */
export const approve = ({ send }) => send();
export const refuse = () => Promise.reject(walletRefused("No."));
export const staySilent = ({ send }) => send().then(() => new Promise(() => {}));
export const sendAndFail = ({ send }) => send().then(refuse);

/** `script` holds what the wallet does with its next requests. After those, it approves. */
export async function newFunder({ chain, drops, rpcUrl = chain.rpcUrl, retry }, balance = near(1000)) {
  const account = await chain.createAccount(undefined, { balance });
  const [requests, script, approvals] = [[], [], []];
  const wallet = {
    accountId: account.id,
    send(plans) {
      const transactions = plans.map((plan) => ({ ...plan, actions: plan.actions.map(connectorAction) }));
      const send = async (count) =>
        (await sendAll(chain.rpcUrl, accountOf(account), transactions.slice(0, count)).catch(fail)).map(
          ({ transaction }) => transaction.hash,
        );
      requests.push({ transactions, send });
      return (script.shift() ?? approve)(requests.at(-1));
    },
  };
  const fail = (error) => Promise.reject(walletRefused(error));
  const onApproval = (approval) => approval && approvals.push(approval);
  /** Each is a new visit, which knows only what the store and the chain hold. */
  const jobs = (options, clientOptions) =>
    new WalletJobs(createClient({ rpcUrl, contractId: drops.id, retry, ...clientOptions }), wallet, {
      onApproval,
      ...options,
    });

  async function plan(recipe, count, store = memoryStore("party.campaign.json")) {
    const parameters = { network: "localnet", rpcUrl: chain.rpcUrl, recipe, audience: anyRecipients(count) };
    return saveNewCampaign(store, await planCampaign(jobs().client, parameters));
  }
  return { account, requests, script, approvals, jobs, plan };
}

export async function limitedKeysOf({ chain, id }) {
  const { keys } = await chain.provider.query({
    request_type: "view_access_key_list",
    account_id: id,
    finality: "optimistic",
  });
  return keys.flatMap(({ access_key: { permission } }) => permission.FunctionCall ?? []);
}
