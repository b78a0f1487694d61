// A campaign that is resumed late, or from a copy of its files.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import test from "ava";
import { transact, transferAction } from "../../src/client/index.ts";
import { clientFor } from "../client/clients.js";
import { rpcError } from "../client/faulty-node.js";
import { NEAR } from "../support/index.js";
import { scratchFile } from "./scratch.js";
import { startSetting } from "./setting.js";
import { newCampaign, savedCampaign, savedLinks, warningCodes } from "./support.js";

const { chain, drops, funder, guest, node, attempt, succeed, stop } = await startSetting();
test.after.always(stop);
test.afterEach.always(() => (node.fault = () => undefined));

const ONE_DROP = ["--count", 2, "--near", 1];
const TWO_DROPS = ["--recipients", scratchFile("people.csv", "name,amount\nAda,1\nBo,2\n"), "--uses", 2];
const secretsOf = (name) => savedCampaign(name).links.map(({ secretKey }) => secretKey);
const isLive = async ({ publicKey }) => (await drops.accessKey(publicKey)) !== null;

/** Stops `create` at its first call of `method`, which the chain gets only with the fault "drop-reply". */
async function stoppedAt(method, flags, fault = "drop-request", command = "create") {
  const name = newCampaign();
  node.fault = (rpcMethod, params) =>
    rpcMethod === "send_tx" && atob(params.signed_tx_base64).includes(method) ? fault : undefined;
  const { exitCode, stderr } = await attempt(command, name, ...flags, "--yes", "--tries", 1);
  node.fault = () => undefined;
  if (exitCode !== 4) throw new Error(stderr);
  return name;
}

/** Copies the campaign file alone to another folder, with any `changes`. */
function copyOf(name, changes) {
  const copy = newCampaign();
  writeFileSync(`${copy}.campaign.json`, JSON.stringify({ ...savedCampaign(name), ...changes }));
  return copy;
}

function copyWithJournal(name) {
  const copy = newCampaign();
  cpSync(dirname(name), dirname(copy), { recursive: true });
  return copy;
}

async function finishAndClaim(name, index = 0) {
  await succeed("create", name, "--yes");
  await succeed("claim", savedLinks(name)[index].link, "--to", guest.id);
}

async function expectRefusal(t, name, code) {
  const [balance, file] = [await funder.balance(), readFileSync(`${name}.campaign.json`, "utf8")];
  const { exitCode, json } = await attempt("create", name, "--yes", "--json");
  t.like({ exitCode, ...json.error }, { exitCode: 2, code });
  t.deepEqual([await funder.balance(), readFileSync(`${name}.campaign.json`, "utf8")], [balance, file]);
  return json.error;
}

for (const method of ["create_drop", "add_keys"]) {
  test.serial(`a copy from before ${method} is refused after the refund, with or without history`, async (t) => {
    const name = await stoppedAt(method, ONE_DROP);
    const copies = [copyOf(name), copyWithJournal(name)];
    await finishAndClaim(name);
    await succeed("refund", name, "--yes", "--no-history");
    for (const copy of copies) await expectRefusal(t, copy, "CampaignRefunded");

    const expired = rpcError("INVALID_TRANSACTION", { TxExecutionError: { InvalidTxError: "Expired" } });
    const forgotten = { send_tx: expired, tx: rpcError("UNKNOWN_TRANSACTION") };
    node.fault = (method, params) => (params.block_id ? rpcError("GARBAGE_COLLECTED_BLOCK") : forgotten[method]);
    await chain.provider.sendJsonRpc("sandbox_fast_forward", { delta_height: 200 });
    await expectRefusal(t, copies[0], "CampaignRefunded");
  });
}

test.serial("a copy that knows of no transaction, as the first release's do, gets new secrets", async (t) => {
  const name = await stoppedAt("create_drop", ONE_DROP);
  const [{ id, spec }] = savedCampaign(name).drops;
  const copies = [copyOf(name, { creation: undefined }), copyOf(name, { creation: undefined, drops: [{ id, spec }] })];
  await finishAndClaim(name);
  await succeed("refund", name, "--yes");
  for (const copy of copies) {
    t.deepEqual(warningCodes(await succeed("create", copy, "--yes")), ["SecretsRenewed"]);
    t.deepEqual(await Promise.all(savedCampaign(name).links.map(isLive)), [false, false]);
    t.deepEqual(await Promise.all(savedCampaign(copy).links.map(isLive)), [true, true]);
  }
});

test.serial("a copy does not fund the secrets of one drop that was refunded by its id", async (t) => {
  const name = await stoppedAt("add_keys", TWO_DROPS);
  const copy = copyWithJournal(name);
  await finishAndClaim(name, 1);
  await succeed("refund", "--drop", savedCampaign(name).drops[1].id, "--yes");
  await succeed("create", copy, "--yes");
  t.deepEqual(await Promise.all(savedCampaign(name).links.map(isLive)), [true, false]);
});

test.serial("a copy of a campaign that is under way becomes that campaign, and spends nothing", async (t) => {
  const name = await stoppedAt("create_drop", ONE_DROP, "drop-reply");
  const copies = [copyOf(name), copyWithJournal(name)];
  await finishAndClaim(name);
  const before = await funder.balance();
  for (const copy of copies) {
    await succeed("create", copy, "--yes");
    t.deepEqual(secretsOf(copy), secretsOf(name));
  }
  t.is(await funder.balance(), before);
});

test.serial("a creation that another transaction overtook is still finished, and paid for once", async (t) => {
  const name = await stoppedAt("create_drop", ONE_DROP);
  const { nonce, publicKey } = savedCampaign(name).creation.transaction;
  // Nonces rise by random steps, so it can take several to pass the saved one.
  while (BigInt((await chain.provider.viewAccessKey(funder.id, publicKey)).nonce) < BigInt(nonce)) {
    await transact(clientFor(drops, funder), { plan: { receiverId: guest.id, actions: [transferAction(1n)] } });
  }
  const before = await funder.balance();
  await succeed("create", name, "--yes");
  t.is((before - (await funder.balance())) / NEAR, 2n);
  t.like(await succeed("status", name), { counts: { unclaimed: 2 } });
});

test.serial("tickets that stop at their series keep it, unless a copy could have gone on", async (t) => {
  const poap = `poap.${funder.id}`;
  await succeed("deploy", "--poap", poap, "--yes");
  const flags = ["--event", "Gala", "--count", 1, "--poap", poap, "--page", "http://127.0.0.1/"];
  const name = await stoppedAt("create_series", flags, "drop-request", "tickets");
  const [copy, [{ id }], secrets] = [copyWithJournal(name), savedCampaign(name).drops, secretsOf(name)];
  t.deepEqual([(await succeed("tickets", name, "--yes")).dropIds, secretsOf(name)], [[id], secrets]);
  await succeed("refund", name, "--yes");
  t.deepEqual(warningCodes(await succeed("tickets", copy, "--yes")), ["SecretsRenewed"]);
});

test.serial("a saved creation is not sent once its key has signed anything else", async (t) => {
  const name = await stoppedAt("create_drop", ONE_DROP);
  await funder.transfer(guest, 1n);
  const before = await funder.balance();
  t.deepEqual(warningCodes(await succeed("create", name, "--yes")), ["SecretsRenewed"]);
  t.is((before - (await funder.balance())) / NEAR, 2n);
});

test.serial("a resume after the deadline stops, unless nothing is left to pay for", async (t) => {
  const flags = [...ONE_DROP, "--expires", "2m"];
  const paid = await stoppedAt("add_keys", flags, "drop-reply");
  const unpaid = [await stoppedAt("add_keys", flags), await stoppedAt("create_drop", flags)];
  await chain.skipTo((await chain.now()) + 130n * 10n ** 9n);
  for (const name of unpaid) t.regex((await expectRefusal(t, name, "CampaignExpired")).advice[0], /linkdrop refund/);
  await succeed("create", paid, "--yes");
  t.like(await succeed("refund", unpaid[0], "--yes"), { links: 0 });
});
