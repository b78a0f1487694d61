import test from "ava";
import { createClient, deployContract, getAccount, keySigner, transact } from "../../src/client/index.ts";
import { codeHashOf } from "../../src/client/deploy.ts";
import { readWasm } from "../support/account.js";
import { near, newKey, startChain } from "../support/index.js";
import { scratchFile } from "./scratch.js";
import { newCampaign, organiser } from "./support.js";

const chain = await startChain();
const [drops, ft, funder] = await Promise.all([
  chain.deployLinkdrop(),
  chain.deployFt(),
  chain.createAccount("funder"),
]);
test.after.always(() => chain.stop());

const clientOf = ({ id, key }) =>
  createClient({
    contractId: id,
    rpcUrl: chain.rpcUrl,
    signer: keySigner({ accountId: id, secretKey: key.secretKey }),
  });
const commandOf = (account, contract = account) => organiser({ rpcUrl: chain.rpcUrl, contract, account });
const globalOf = async (account) => (await getAccount(clientOf(account), { accountId: account.id })).globalContract;

/** A new account that runs build/<wasm>.wasm as a global contract, named by "CodeHash" or by "AccountId". */
async function globalInstance(wasm, namedBy) {
  const code = readWasm(wasm);
  const publisher = await chain.createAccount();
  const actions = [{ deployGlobalContract: { code, deployMode: { [namedBy]: {} } } }];
  await transact(clientOf(publisher), { plan: { receiverId: publisher.id, actions } });
  const account = chain.account(publisher.id.replace(chain.root.id, drops.id), newKey());
  const named =
    namedBy === "CodeHash"
      ? { use_global_contract_hash: codeHashOf(code) }
      : { use_global_contract_account_id: publisher };
  const args = { new_account_id: account, options: { full_access_keys: [account.key.publicKey], ...named } };
  await publisher.call(drops, "create_account_advanced", args, { deposit: near(1) });
  return account;
}

async function assertRefused(t, account) {
  for (const flags of [[], ["--poap", account.id]]) {
    for (const mode of ["--yes", "--dry-run"]) {
      const result = await commandOf(account).attempt("deploy", ...flags, mode, "--json");
      t.like(result.json, { error: { code: "NotOurContract" } });
    }
  }
  const parameters = { code: readWasm("linkdrop"), rootAccountId: chain.root.id };
  await t.throwsAsync(deployContract(clientOf(account), parameters), { code: "NotOurContract" });
  t.like(await account.view("ft_metadata"), { symbol: "TEST" });
}

test.serial("deploy will not replace another contract", (t) => assertRefused(t, ft));

for (const namedBy of ["CodeHash", "AccountId"]) {
  test.serial(`deploy will not replace another global contract, named by ${namedBy}`, async (t) => {
    const account = await globalInstance("fixtures/ft", namedBy);
    await funder.transfer(account, near(10));
    await assertRefused(t, account);
  });

  test.serial(`our own global contracts, named by ${namedBy}, are initialised once and stay global`, async (t) => {
    const [own, poap] = [await globalInstance("linkdrop", namedBy), await globalInstance("poap", namedBy)];
    for (const [account, flags] of [
      [own, []],
      [poap, ["--poap", poap.id]],
    ]) {
      const { succeed } = commandOf(account, own);
      t.regex((await succeed("deploy", ...flags, "--dry-run")).plan, /^Initialise/);
      t.like(await succeed("deploy", ...flags, "--yes"), { change: "deployed" });
      t.like(await succeed("deploy", ...flags), { change: "unchanged" });
      t.truthy(await globalOf(account));
    }
    t.true(await poap.view("is_approved_minter", { account_id: own }));
  });
}

test.serial("our global contract is upgraded only when the new code would lock no user's NEAR", async (t) => {
  const own = await globalInstance("linkdrop", "AccountId");
  const { attempt, succeed } = commandOf(own);
  await succeed("deploy", "--yes");
  await commandOf(funder, own).succeed("create", newCampaign(), "--count", 1, "--near", 20, "--yes");
  // The same code with an empty custom section, which changes its hash.
  const next = scratchFile("next.wasm", Buffer.concat([readWasm("linkdrop"), Buffer.from([0, 2, 1, 120])]));

  const { exitCode, json } = await attempt("deploy", "--wasm", next, "--yes", "--json");
  t.is(exitCode, 5);
  await funder.transfer(own, BigInt(json.error.facts.shortfall) + near(0.5));
  t.like(await succeed("deploy", "--wasm", next, "--yes"), { change: "upgraded" });
  t.is(await globalOf(own), null);
  t.like(await own.view("get_solvency"), { solvent: true });
  t.is(await own.view("get_key_total_supply"), 1);
});

test("a private deployment admits its listed funders, and its operator can mark a token", async (t) => {
  const host = await chain.createAccount("club", { balance: near(20) });
  const [operator, member] = [commandOf(host), commandOf(funder, host)];
  const create = () => member.attempt("create", newCampaign(), "--count", 1, "--near", 0.1, "--yes");
  t.like(await operator.succeed("deploy", "--private", "--yes"), { change: "deployed", funders: [host.id] });
  t.regex((await create()).stderr, /private, and funder.* may not fund/);
  const changed = await operator.succeed("funders", "--add", funder.id, "--remove", host.id, "--yes");
  t.deepEqual([changed.funders, (await member.succeed("funders")).funders], [[funder.id], [funder.id]]);
  t.is((await create()).exitCode, 0);
  t.is((await operator.attempt("funders", "--remove", host.id, "--yes")).exitCode, 2);
  t.like(await operator.succeed("funders", "--anyone", "--yes"), { funders: null });
  t.like(await operator.succeed("mark", ft.id, "--as", "token"), { role: "token", isMarked: true });
  t.like(await operator.succeed("mark", ft.id, "--as", "none"), { role: null, isMarked: false });
});
