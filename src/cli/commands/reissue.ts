import { Command } from "commander";
import {
  changeCampaign,
  chooseLinks,
  deadEndWarnings,
  labeller,
  type OpenCampaign,
  prepareReissue,
  reissueLinks,
  urlOf,
} from "../../campaign";
import { requireUsable } from "../../campaign/open";
import { counted, listed } from "../../campaign/words";
import { connect, type ConnectionOptions, signIn, withConnectionOptions } from "../connection";
import { diskStore, findCampaign, linksFileOf } from "../disk-store";
import { CommandError, EXIT } from "../errors";
import { linkOption, withExamples } from "../options";
import { table, type Terminal } from "../terminal";
import { showWarnings } from "../wording";

interface ReissueOptions extends ConnectionOptions {
  link: string[];
  yes?: boolean;
}

export function reissueCommand(terminal: Terminal): Command {
  const command = new Command("reissue")
    .summary("replace a lost or leaked link")
    .description("Gives a link a new secret and prints it. The old one stops working; what the link holds stays.")
    .argument("[campaign]", "by default, the one in this folder")
    .addOption(linkOption("the links to replace").makeOptionMandatory())
    .option("-y, --yes", "go ahead without asking")
    .action((name: string | undefined, options: ReissueOptions) =>
      changeCampaign(diskStore(findCampaign(name)), (open) => reissue(terminal, open, options)),
    );
  return withExamples(
    withConnectionOptions(command),
    "linkdrop reissue party --link 17",
    "linkdrop reissue party --link ada@example.org",
  );
}

async function reissue(terminal: Terminal, open: OpenCampaign, options: ReissueOptions): Promise<void> {
  const { campaign } = open;
  const path = open.store.campaignFile.name;
  requireUsable(open);
  const chosen = chooseLinks(campaign, options.link);
  const labelOf = labeller(campaign);
  const client = await signIn(await connect(terminal, options, campaign));
  const names = listed(chosen.map(({ number, link }) => `#${number} ${labelOf(link)}`.trim()));
  if (chosen.some(({ link }) => link.keyId !== undefined)) {
    terminal.note("A link that was handed on is taken back from whoever holds it now.");
  }
  await terminal.confirm(`Replace ${counted(chosen.length, "link")} (${names})? The old will stop working.`, options);

  const plan = await prepareReissue(open, chosen);
  terminal.advice = ["The new secrets are saved. Run the same command again to finish."];
  const result = await reissueLinks(client, open, plan, { onProgress: terminal.onProgress });
  terminal.advice = [];

  const ended = result.ended.map(({ number }) => number);
  const endedText = `Already claimed or refunded, so not reissued: ${listed(ended.map((number) => `#${number}`))}.`;
  if (result.reissued.length === 0) throw new CommandError("UnknownKey", endedText, EXIT.refused);
  if (ended.length > 0) terminal.note(endedText);
  const links = result.reissued.map(({ number, link }) => ({
    number,
    label: labelOf(link),
    url: urlOf(campaign, link),
  }));
  terminal.note(`Reissued ${counted(links.length, "link")}, and updated ${linksFileOf(path)}.`);
  showWarnings(terminal, deadEndWarnings(campaign), { path, campaign });
  terminal.result({ links, ended }, table(links.map(({ number, label, url }) => [`#${number} ${label}`.trim(), url])));
}
