import { Command } from "commander";
import {
  type Client,
  generateKeyPair,
  isLinkdropError,
  type Journal,
  type KeyPair,
  reissueLink,
  viewContract,
} from "../../client";
import type { Campaign, CampaignLink } from "../../campaign/campaign";
import { labeller, linksFileOf, urlOf, writeLinksFile } from "../../campaign/describe";
import { changeCampaign, chooseLinks, journalOf, type OpenCampaign, requireUsable } from "../../campaign/links";
import { connect, type ConnectionOptions, signIn, withConnectionOptions } from "../connection";
import { CommandError, EXIT } from "../errors";
import { warnOfDeadEnd } from "../../campaign/target";
import { linkOption, withExamples } from "../options";
import { counted, listed, table, type Terminal } from "../terminal";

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
      changeCampaign(name, (open) => reissue(terminal, open, options)),
    );
  return withExamples(
    withConnectionOptions(command),
    "linkdrop reissue party --link 17",
    "linkdrop reissue party --link ada@example.org",
  );
}

async function reissue(terminal: Terminal, open: OpenCampaign, options: ReissueOptions): Promise<void> {
  const { path, campaign } = open;
  requireUsable(path, campaign);
  const chosen = chooseLinks(campaign, options.link);
  const labelOf = labeller(campaign);
  const client = await signIn(await connect(terminal, options, campaign));
  const names = listed(chosen.map(({ number, link }) => `#${number} ${labelOf(link)}`.trim()));
  await terminal.confirm(`Replace ${counted(chosen.length, "link")} (${names})? The old will stop working.`, options);

  const moves = chosen.map((entry) => ({ ...entry, next: (entry.link.next ??= generateKeyPair()) }));
  open.save();
  terminal.advice = ["The new secrets are saved. Run the same command again to finish."];
  const journal = journalOf(path, "reissue");
  const ended: number[] = [];
  terminal.progress("Reissuing", 0, moves.length);
  for (const [index, { number, link, next }] of moves.entries()) {
    const isMoved = await move(client, campaign, link, next, journal.part(`${number}`));
    if (isMoved) Object.assign(link, next);
    else ended.push(number);
    delete link.next;
    terminal.progress("Reissuing", index + 1, moves.length);
  }
  writeLinksFile(path, campaign);
  open.save();
  if (!campaign.links.some(({ next }) => next)) journal.discard();
  terminal.advice = [];

  const endedText = `Already claimed or refunded, so not reissued: ${listed(ended.map((number) => `#${number}`))}.`;
  if (ended.length === moves.length) throw new CommandError("UnknownKey", endedText, EXIT.refused);
  if (ended.length > 0) terminal.note(endedText);
  const links = moves
    .filter(({ number }) => !ended.includes(number))
    .map(({ number, link }) => ({ number, label: labelOf(link), url: urlOf(campaign, link) }));
  terminal.note(`Reissued ${counted(links.length, "link")}, and updated ${linksFileOf(path)}.`);
  warnOfDeadEnd(terminal, path, campaign);
  terminal.result({ links, ended }, table(links.map(({ number, label, url }) => [`#${number} ${label}`.trim(), url])));
}

/** False if there was no link left to move. */
async function move(client: Client, campaign: Campaign, link: CampaignLink, next: KeyPair, journal: Journal) {
  const keys = [link.publicKey, next.publicKey];
  const isMoved = async () => (await viewContract(client, "get_key_information_batch", { keys }))[1] !== null;
  if (await isMoved()) return true;
  const { password, passwordUses } = campaign;
  try {
    await reissueLink(client, {
      publicKey: link.publicKey,
      newPublicKey: next.publicKey,
      password,
      passwordUses,
      journal,
    });
    return true;
  } catch (error) {
    if (!isLinkdropError(error, "UnknownKey")) throw error;
    return isMoved();
  }
}
