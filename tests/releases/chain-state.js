// The accounts that a release's files refer to, saved as JSON and put back on a new chain. That chain knows none of the
// old blocks and transactions, as a public node does not after a few days.
import { publishCode } from "../client/trial/support.js";
import { recordsOf } from "../contracts/linkdrop/safety/support/books.js";
import { keyFromSecret, Linkdrop, readWasm, startChain } from "../support/index.js";
import { readRecorded } from "../support/releases.js";

/** `others` are the accounts that the release's code created. */
export async function saveChain({ chain, drops, poap, organiser, ft }, others) {
  async function saveAccount(account) {
    const { block_hash: _, block_height: _height, ...fields } = await chain.provider.viewAccount(account.id);
    const { keys } = await chain.provider.viewAccessKeys(account.id);
    const data = (await recordsOf(account)).map(({ key, value }) => `${key} ${value}`);
    return [account.id, { secretKey: account.key?.secretKey, fields, keys, data }];
  }
  const accounts = [drops, poap, organiser, ...others.map((id) => chain.account(id))];
  return {
    height: await chain.height(),
    accounts: Object.fromEntries(await Promise.all(accounts.map(saveAccount))),
    ftBalances: { [drops.id]: `${await ft.balanceOf(drops)}`, [organiser.id]: `${await ft.balanceOf(organiser)}` },
  };
}

/** The contracts run the release's code. The token and the trials' app are today's fixtures. */
export async function restoreChain(release) {
  const { height, accounts, ftBalances } = readRecorded(release, "chain.json");
  const chain = await startChain();
  const [ft, app] = await Promise.all([chain.deployFt(), chain.deployRecorder("app"), chain.deployRegistrar()]);
  await publishCode(chain, release);
  // A nonce may not be far ahead of the height.
  await chain.provider.fastForward(height);

  const idOf = (name) => `${name}.${chain.root}`;
  const codeOf = (name, wasm) => ({
    Contract: { account_id: idOf(name), code: readWasm(wasm, release).toString("base64") },
  });
  const records = Object.entries(accounts).flatMap(([account_id, { fields, keys, data }]) => [
    { Account: { account_id, account: fields } },
    ...keys.map((key) => ({ AccessKey: { account_id, ...key } })),
    ...data.map((line) => line.split(" ")).map(([data_key, value]) => ({ Data: { account_id, data_key, value } })),
  ]);
  await chain.provider.sendJsonRpc("sandbox_patch_state", {
    records: [...records, codeOf("drops", "linkdrop"), codeOf("poap", "poap")],
  });
  await Promise.all(Object.entries(ftBalances).map(([id, amount]) => ft.mint(id, amount)));

  const keyOf = (name) => keyFromSecret(accounts[idOf(name)].secretKey);
  const [poap, organiser] = ["poap", "organiser"].map((name) => chain.account(idOf(name), keyOf(name)));
  return { chain, ft, app, poap, organiser, drops: new Linkdrop(chain, idOf("drops"), keyOf("drops")) };
}
