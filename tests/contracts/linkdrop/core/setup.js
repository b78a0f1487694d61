import { near, newKey, startChainWith } from "../../../support/index.js";

export const REGISTRATION = near("0.00125");

export const nearAsset = (yoctonear) => ({ yoctonear });
export const ftAsset = (ft, ft_amount) => ({ ft_contract_id: ft, ft_amount, registration_cost: REGISTRATION });
export const nftAsset = (nft) => ({ nft_contract_id: nft });
export const aCall = (receiver_id, more) => ({
  receiver_id,
  method_name: "record",
  args: "",
  attached_deposit: "0",
  ...more,
});

/** The code of the refusal that a claim logged. */
export const refusalOf = (outcome) => outcome.event("claim_refused")?.code;

/** The arguments that claim into a new account, with that account and its key. */
export function newAccount(chain, id = chain.freshId(), key = newKey()) {
  return { account: chain.account(id, key), key, args: { new_account_id: id, new_public_key: key } };
}

/** How much `account` gains while `action` runs. */
export async function gainOf(account, action) {
  const before = await account.balance();
  await action();
  return (await account.balance()) - before;
}

/** Makes v3-shaped drops of one link, with one use that holds `assets`. */
export function linkMaker(drops, funder) {
  let count = 0;
  return async function newLink(assets, { key = newKey(), uses = 1, config, dropConfig } = {}) {
    const dropId = `drop-${++count}`;
    const drop = {
      drop_id: dropId,
      key_data: [{ public_key: key }],
      asset_data: [{ uses, assets, config }],
      drop_config: dropConfig,
    };
    await funder.call(drops, "create_drop", drop, { deposit: near(20) });
    return { key, dropId };
  };
}

/** Mints tokens to the funder and sends them into a drop. Throws if the drop refuses them. */
function stocker(drops, funder) {
  function accepted(outcome) {
    if (outcome.failures.length > 0) throw outcome.failures[0];
    return outcome;
  }
  return {
    async ft(ft, dropId, amount) {
      await Promise.all([ft.mint(funder, amount), ft.register(drops)]);
      return accepted(await ft.transferCall(funder, drops, amount, dropId));
    },
    async nft(nft, dropId, tokenId) {
      // The funder's balance pays for storing the token's id.
      await Promise.all([
        nft.mint(funder, tokenId),
        funder.call(drops, "add_to_balance", {}, { deposit: near("0.01") }),
      ]);
      return accepted(await nft.transferCall(funder, drops, tokenId, dropId));
    },
  };
}

/** Fails whichever test leaves the contract with less than it owes. */
export function checkSolvencyAfterEach(test, drops) {
  test.afterEach(async (t) => t.true((await drops.view("get_solvency")).solvent));
}

/** A chain with the contract, a funder, alice and whatever else is named, and that funder's shortcuts. */
export async function startWorld(test, names, { plain } = {}) {
  const world = await startChainWith("funder", "alice", ...names);
  const { chain, funder } = world;
  const drops = await chain.deployLinkdrop("drops", { plain });
  test.after.always(() => chain.stop());
  checkSolvencyAfterEach(test, drops);
  return { ...world, drops, newLink: linkMaker(drops, funder), stock: stocker(drops, funder) };
}
