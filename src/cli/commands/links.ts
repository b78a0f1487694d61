import { Command, Option } from "commander";
import {
  type Campaign,
  chooseLinks,
  deadEndWarnings,
  getStatus,
  giftOf,
  linksToHandOut,
  type NumberedLink,
  openCampaign,
  type OpenCampaign,
  type State,
  STATES,
  type TargetOptions,
  urlOf,
} from "../../campaign";
import { toCsv } from "../../campaign/csv";
import { linkRows } from "../../campaign/describe";
import { requireUsable } from "../../campaign/open";
import { chooseTarget } from "../../campaign/target";
import { counted, listed } from "../../campaign/words";
import { connect, type ConnectionOptions, withConnectionOptions } from "../connection";
import { diskStore, findCampaign } from "../disk-store";
import { CommandError } from "../errors";
import { linkOption, withExamples, withTargetOptions } from "../options";
import type { Terminal } from "../terminal";
import { showWarnings } from "../wording";

export interface LinksOptions extends TargetOptions, ConnectionOptions {
  link?: string[];
  state?: State;
}

export const stateOption = () =>
  new Option("--state <state>", "only links in this state, by asking the network").choices(
    STATES.filter((state) => state !== "not-created"),
  );

export function linksCommand(terminal: Terminal): Command {
  const command = new Command("links")
    .summary("print a campaign's links again")
    .description("Prints links, secrets and all, from the campaign file. Only --state needs the network.")
    .argument("[campaign]", "by default, the one in this folder")
    .addOption(linkOption("only these links"))
    .addOption(stateOption())
    .option("--csv", "print CSV, with the recipients' columns")
    .action(async (name: string | undefined, options: LinksOptions & { csv?: boolean }) => {
      const { campaign, links } = await readLinks(terminal, findCampaign(name), options);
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
    withConnectionOptions(withTargetOptions(command)),
    "linkdrop links party --link ada@example.org",
    "linkdrop links party --state unclaimed --csv > remind.csv",
    "linkdrop links party --page https://claim.example.org/ --csv > links.csv",
  );
}

async function linksInState(terminal: Terminal, open: OpenCampaign, options: LinksOptions): Promise<NumberedLink[]> {
  const { client } = await connect(terminal, options, open.campaign);
  const chosen = chooseLinks(open.campaign, options.link);
  const { links } = await getStatus(client, open, { links: chosen, claimers: "none", onProgress: terminal.onProgress });
  return links.filter(({ link, state }) => state === options.state && !link.next && !link.movedTo);
}

/** Gives the chosen links, opening where the flags say. Without --state, those known to have ended or moved are left out. */
export async function readLinks(
  terminal: Terminal,
  path: string,
  options: LinksOptions,
): Promise<{ campaign: Campaign; links: NumberedLink[] }> {
  const open = await openCampaign(diskStore(path));
  const { campaign } = open;
  requireUsable(open);
  // Asking the network comes first, because it also finds the links that have moved.
  const inState = options.state && (await linksInState(terminal, open, options));
  const { links: usable, reissuing, moved, ended } = linksToHandOut(open, options.link);
  const links = inState ?? usable;
  if (moved.length > 0) terminal.note(`Left out ${counted(moved.length, "link")} moved to a secret that is not here.`);
  const moving = listed(reissuing.map(({ number }) => `#${number}`));
  if (moving) terminal.note(`Left out ${moving}, whose reissue is unfinished. Run it again.`);
  if (links.length === 0) {
    throw new CommandError(
      "NoSuchLink",
      `None of these links ${options.state ? `is ${options.state}` : "can be handed out"}.`,
    );
  }
  if (ended.length > 0 && !options.state)
    terminal.note(`Left out ${counted(ended.length, "link")} already claimed or refunded.`);
  campaign.target = chooseTarget(options, campaign, campaign.target);
  showWarnings(terminal, deadEndWarnings(campaign), { path, campaign });
  return { campaign, links };
}
