// Campaign files and journals, written by a checkout's own command. tests/releases/campaigns.slow.js opens them.
import { copyFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../cli/scratch.js";
import { commandIn, KILLED_CREATIONS } from "../command.js";

const KEPT_FILE = /\.(campaign\.json|journal)$|^people\.csv$/;

export async function recordCampaigns({ checkout, chain, drops, poap, organiser, ft, app }, destination) {
  const folder = scratchFolder();
  const command = commandIn(checkout, folder, { rpcUrl: chain.rpcUrl, contractId: drops.id, account: organiser });
  const { succeed, killAt } = command;
  const common = "--page https://example.org/claim/ --yes";
  writeFileSync(join(folder, "people.csv"), "Name,Amount (TEST)\nAda,2.5\nŻaneta,2.5\nCy,7\nDi,7\n");
  const gifts = `--recipients people.csv --near 0.5 --ft ${ft} ${common}`;

  await succeed(`create finished ${gifts} --password żółw`);
  const [first] = (await succeed("links finished")).links;
  await succeed(`claim ${first.url} --to ${chain.root} --password żółw`);
  await succeed("refund finished --link 2 --yes");
  await succeed("reissue finished --link 3 --yes");
  const answers = {};
  for (const line of ["status finished", "links finished"]) answers[line] = await succeed(line);

  for (const { name, ...moment } of KILLED_CREATIONS) await killAt(`create ${name} ${gifts}`, { ...moment, nth: 2 });
  await succeed(`create reissuing --count 2 --near 1 ${common}`);
  await killAt("reissue reissuing --link 1 --yes", { method: "reissue_key", reachesChain: true });
  await succeed(`create refunding ${gifts}`);
  await killAt("refund refunding --yes", { method: "delete_keys", reachesChain: true });

  answers["tickets gala"] = await succeed(`tickets gala --event Gala --count 3 --near 1 --poap ${poap} ${common}`);
  await succeed(`trial trials --count 2 --allow ${app}:record:0.1 --balance 1 --spend 0.1 --repay 0.2 ${common}`);

  for (const file of readdirSync(folder).filter((name) => KEPT_FILE.test(name)))
    copyFileSync(join(folder, file), join(destination, file));
  return { command, commandFolder: folder, answers };
}
