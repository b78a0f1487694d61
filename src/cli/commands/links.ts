import { Command } from "commander";
import type { Campaign } from "../../campaign/campaign";
import { giftOf, linkRows, urlOf } from "../../campaign/describe";
import { findCampaign, readCampaign } from "../../campaign/file";
import { chooseLinks, type NumberedLink, requireUsable } from "../../campaign/links";
import { toCsv } from "../../campaign/csv";
import { CommandError } from "../errors";
import { chooseTarget, type TargetOptions, warnOfDeadEnd, withTargetOptions } from "../../campaign/target";
import { linkOption, withExamples } from "../options";
import { counted, listed, type Terminal } from "../terminal";

export interface LinksOptions extends TargetOptions {
  link?: string[];
}

export function linksCommand(terminal: Terminal): Command {
  const command = new Command("links")
    .summary("print a campaign's links again")
    .description("Prints links, secrets and all, from the campaign file. It needs no network.")
    .argument("[campaign]", "by default, the one in this folder")
    .addOption(linkOption("only these links"))
    .option("--csv", "print CSV, with the recipients' columns")
    .action((name: string | undefined, options: LinksOptions & { csv?: boolean }) => {
      const { campaign, links } = linksToHandOut(terminal, findCampaign(name), options);
      if (options.csv && !terminal.json) return terminal.output(toCsv(linkRows(campaign, links)));
      const described = links.map(({ number, link }) => ({
        number,
        url: urlOf(campaign, link),
        gives: giftOf(campaign, link),
        cells: link.cells ?? [],
      }));
      terminal.result(
        { columns: campaign.columns, links: described },
        described.map(({ url }) => url),
      );
    });
  return withExamples(
    withTargetOptions(command),
    "linkdrop links party --link ada@example.org",
    "linkdrop links party --page https://claim.example.org/ --csv > links.csv",
  );
}

/** The chosen links, opening where the flags say, less those that the file knows to have ended. */
export function linksToHandOut(
  terminal: Terminal,
  path: string,
  options: LinksOptions,
): { campaign: Campaign; links: NumberedLink[] } {
  const campaign = readCampaign(path);
  requireUsable(path, campaign);
  const chosen = chooseLinks(campaign, options.link);
  const moving = chosen.filter(({ link }) => link.next && !link.ended).map(({ number }) => `#${number}`);
  if (moving.length > 0) terminal.note(`Left out ${listed(moving)}, whose reissue is unfinished. Run it again.`);
  const links = chosen.filter(({ link }) => !link.ended && !link.next);
  if (links.length === 0) throw new CommandError("NoSuchLink", "None of these links can be handed out.");
  const ended = chosen.filter(({ link }) => link.ended).length;
  if (ended > 0) terminal.note(`Left out ${counted(ended, "link")} already claimed or refunded.`);
  campaign.target = chooseTarget(options, campaign, campaign.target);
  warnOfDeadEnd(terminal, path, campaign);
  return { campaign, links };
}
