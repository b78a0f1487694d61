// The calls that each wallet makes for a link, in its order and with its gas. No wallet reads a claim's result.
import { TGAS } from "../../../support/index.js";

const DEFAULT_GAS = 100n * TGAS;
const tolerated = (view) => view.catch(() => null);

/** All of them drop the prefix of the new account's key. */
function claimsWith(gasFor) {
  const send = async (drops, key, args) => (await drops.claim(key, args, { gas: await gasFor(drops, key) })).orThrow();
  return {
    claim: (drops, key, accountId) => send(drops, key, { account_id: accountId }),
    createAccount: (drops, key, accountId, newKey) =>
      send(drops, key, { new_account_id: accountId, new_public_key: newKey.bare }),
  };
}

export const myNearWallet = {
  async open(drops, key) {
    const info = await tolerated(drops.view("get_key_information", { key }));
    if (info?.yoctoNEAR && info.required_gas) {
      return { amount: info.yoctoNEAR, from: "get_key_information", trialExit: info.trial_data?.exit };
    }
    return { amount: await drops.view("get_key_balance", { key }), from: "get_key_balance" };
  },
  ...claimsWith(async (drops, key) => {
    const drop = await tolerated(drops.view("get_drop_information", { key }));
    return BigInt(drop?.required_gas ?? DEFAULT_GAS);
  }),
};

export const meteor = {
  async open(drops, key) {
    const drop = await tolerated(drops.view("get_drop_information", { key }));
    await tolerated(drops.view("get_key_information", { key }));
    const amount = await drops.view("get_key_balance", { key });
    return { amount, kind: drop?.fc !== undefined ? "calls" : drop?.nft !== undefined ? "nft" : "token" };
  },
  ...claimsWith(() => DEFAULT_GAS),
};

export const retiredNearWallet = {
  open: async (drops, key) => ({ amount: await drops.view("get_key_balance", { key }) }),
  ...claimsWith(() => DEFAULT_GAS),
};
