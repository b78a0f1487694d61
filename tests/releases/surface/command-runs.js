// What scripts see of the command: each run's exit code and JSON fields, and the fields of the files that it writes.
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../cli/scratch.js";
import { startFaultyNode } from "../../client/faulty-node.js";
import { startChain } from "../../support/index.js";
import { commandIn } from "../command.js";

/** The type of each field. A list's items are merged, and a null says only that the field is there. */
function fieldsOf(values) {
  const given = values.filter((value) => value !== null && value !== undefined);
  if (given.length === 0) return null;
  if (typeof given[0] !== "object") return typeof given[0];
  if (Array.isArray(given[0])) return { "[]": fieldsOf(given.flat()) };
  const names = new Set(given.flatMap(Object.keys));
  return Object.fromEntries(Array.from(names, (name) => [name, fieldsOf(given.map((value) => value[name]))]));
}

export async function take(checkout) {
  const chain = await startChain();
  try {
    return await runEveryCommand(checkout, chain);
  } finally {
    await chain.stop();
  }
}

async function runEveryCommand(checkout, chain) {
  const [account, guest, ft, nft] = await Promise.all([
    chain.createAccount("organiser"),
    chain.createAccount("guest"),
    chain.deployFt(),
    chain.deployNft(),
    chain.deployRegistrar(),
  ]);
  await Promise.all([ft.mint(account, 10n ** 9n), ...[..."abcdef"].map((id) => nft.mint(account, id, { title: id }))]);
  const folder = scratchFolder();
  const { start, attempt, killAt } = commandIn(checkout, folder, {
    rpcUrl: chain.rpcUrl,
    contractId: `drops.${account}`,
    account,
  });
  const read = (file) => readFileSync(join(folder, file), "utf8");
  const headingsOf = (csv) => csv.replace("\ufeff", "").split(/\r?\n/)[0].split(",");
  const seen = {};

  function note(name, exitCode, stdout) {
    const json = JSON.parse(stdout);
    seen[name] = { exitCode, code: json.error?.code, json: fieldsOf([json]) };
    return json;
  }
  async function run(name, line) {
    const { exitCode, stdout } = await attempt(`${line} --json`);
    return note(name, exitCode, stdout);
  }
  function noteFile(file) {
    const content = JSON.parse(
      read(file)
        .trim()
        .split(/\n(?=\{)/)[0],
    );
    seen[file] = { format: content.format, fields: fieldsOf([content]) };
    return content;
  }

  await run("deploy --dry-run", "deploy --dry-run");
  await run("deploy", "deploy --yes");
  await run("deploy --poap", `deploy --poap poap.${account} --yes`);

  const page = "--page http://127.0.0.1/";
  writeFileSync(join(folder, "people.csv"), `name,near,account\nAda,1,${guest}\nBo,2,\nCy,,\nDi,,\nEd,,\nFi,,\n`);
  const create = `create party --recipients people.csv --near 0.5 --ft ${ft}:1 --nft ${nft} --expires 30d --password pw ${page}`;
  await run("create --dry-run", `${create} --dry-run`);
  await run("not confirmed", create);
  const meanwhile = () => run("another run is at work", `${create} --yes`);
  await killAt(`${create} --yes`, { method: "create_drop", meanwhile });
  noteFile("party.campaign.json.create.journal");
  // The campaign remembers the node of the killed run.
  const at = `--rpc ${chain.rpcUrl}`;
  await run("create --dry-run, unfinished", `create party --dry-run ${at}`);
  const { dropIds } = await run("create", `create party --yes ${at}`);
  seen["party.links.csv"] = headingsOf(read("party.links.csv"));

  const urls = (await run("links", "links party")).links.map(({ url }) => url);
  await run("qr", "qr party --link 1");
  await run("qr --format svg", "qr party --link 1 --format svg");
  await run("claim, to look", `claim ${urls[0]}`);
  await run("a refused claim", `claim ${urls[0]} --to ${account} --password pw`);
  await run("claim --to", `claim ${urls[0]} --to ${guest} --password pw`);
  await nft.pause();
  await run("a claim of which a part arrives", `claim ${urls[1]} --new ${chain.freshId()} --password pw`);
  await nft.behave();
  await run("claim --new", `claim ${urls[4]} --new ${chain.freshId()} --password pw`);
  await run("reissue", `reissue party --link 3 --yes ${at}`);
  await run("refund --link", `refund party --link 4 --yes ${at}`);
  await run("status", `status party ${at}`);
  seen["status --csv"] = headingsOf((await attempt(`status party --csv ${at}`)).stdout);
  await run("status --drop", `status --drop ${dropIds[0]}`);
  await run("balance", "balance");
  await run("refund --dry-run", `refund party --dry-run ${at}`);
  await run("refund", `refund party --yes ${at}`);
  noteFile("party.campaign.json");

  await run("tickets", `tickets gala --event Gala --count 1 --poap poap.${account} ${page} --yes`);
  await run("status of tickets", "status gala");
  noteFile("gala.campaign.json");
  await run("trial", `trial try --count 1 --allow ${ft} --balance 1 --spend 0.1 ${page} --yes`);
  const [{ secretKey }] = noteFile("try.campaign.json").links;
  await run("claim of a trial", `claim drops.${account}/${secretKey} --new ${chain.freshId()}`);
  await run("site", `site public --network localnet ${at}`);

  await run("an unknown flag", "create --no-such-flag");
  await run("too little NEAR", `create dear --count 2 --near 900 ${page} --yes`);
  const node = await startFaultyNode(chain.rpcUrl);
  node.fault = () => "drop-request";
  await run("a node that fails", `balance --rpc ${node.url} --tries 1`).finally(node.stop);

  await run("demo", "demo");
  const { child, ended } = start("localnet --port 0 --json");
  await Promise.race([once(child.stdout, "data"), ended]);
  child.kill("SIGINT");
  const { exitCode, stdout } = await ended;
  note("localnet", exitCode, stdout);
  return seen;
}
