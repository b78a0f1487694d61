import { Command, Option } from "commander";
import {
  chooseLinks,
  describeStatus,
  getStatus,
  getStatusById,
  openCampaign,
  type State,
  STATES,
  statusCsv,
} from "../../campaign";
import { toCsv } from "../../campaign/csv";
import { isLive } from "../../campaign/status/states";
import { counted } from "../../campaign/words";
import { connect, type ConnectionOptions, withConnectionOptions } from "../connection";
import { diskStore, findCampaign } from "../disk-store";
import { CommandError } from "../errors";
import { type HistoryFlags, searchOptions, withHistoryOptions } from "../history-source";
import { linkOption, withExamples } from "../options";
import { shellWord, table, type Terminal } from "../terminal";
import { showWarnings } from "../wording";

interface StatusOptions extends ConnectionOptions, HistoryFlags {
  drop?: string;
  link?: string[];
  state?: State;
  csv?: boolean;
  summary?: boolean;
  claimers?: boolean;
}

export function statusCommand(terminal: Terminal): Command {
  const command = new Command("status")
    .summary("show which links are claimed")
    .description("Shows each link as unclaimed, claimed, expired or refunded. It shows no secrets, and needs no key.")
    .argument("[campaign]", "by default, the one in this folder")
    .addOption(linkOption("only these links"))
    .addOption(new Option("--state <state>", "only links in this state").choices(STATES))
    .addOption(new Option("--csv", "print CSV, with the recipients' columns").conflicts(["json", "summary"]))
    .option("--summary", "print only the counts")
    .option("--claimers", "find who claimed, however long it takes")
    .option("--no-claimers", "do not search for who claimed")
    .addOption(new Option("--drop <id>", "a drop's live links, without a campaign file").conflicts("link"))
    .action((name: string | undefined, options: StatusOptions) => {
      if (options.drop === undefined) return campaignStatus(terminal, findCampaign(name), options);
      if (name === undefined) return dropStatus(terminal, options.drop, options);
      throw new CommandError("BadArgument", "Name a campaign or a --drop, not both.");
    });
  return withExamples(
    withHistoryOptions(withConnectionOptions(command)),
    "linkdrop status party",
    "linkdrop status party --state claimed --csv > claimed.csv",
    "linkdrop status --drop 1234567890123456 --network mainnet --contract drops.alice.near",
  );
}

function searchAskedFor({ claimers, summary }: StatusOptions) {
  if (claimers === undefined) return summary ? "none" : "quick";
  return claimers ? "full" : "none";
}

function shown<Link extends { state: State }>(links: Link[], options: StatusOptions): Link[] {
  return options.summary ? [] : links.filter(({ state }) => state === (options.state ?? state));
}

async function campaignStatus(terminal: Terminal, path: string, options: StatusOptions): Promise<void> {
  const open = await openCampaign(diskStore(path));
  const { campaign } = open;
  const chosen = chooseLinks(campaign, options.link);
  const connection = await connect(terminal, options, campaign);
  const {
    links: all,
    counts,
    tickets,
    warnings,
  } = await getStatus(connection.client, open, {
    ...searchOptions(terminal, connection, options),
    links: chosen,
    claimers: searchAskedFor(options),
  });
  showWarnings(terminal, warnings, { path, campaign });
  if (options.csv && isLive(options.state)) {
    terminal.note(
      `This holds no links. For a reminder: linkdrop links ${shellWord(path)} --state ${options.state} --csv`,
    );
  }
  if (options.csv) return terminal.output(statusCsv(campaign, shown(all, options)));

  const links = describeStatus(campaign, shown(all, options));
  const stateText = (state: State) => (tickets && TICKET_STATES[state]) ?? state;
  const rows = links.map((link) => [
    `${link.number}`,
    link.label,
    link.gives,
    stateText(link.state) + (link.movedTo ? ", moved" : "") + waitingMark(link),
    link.claimedBy.join(" "),
  ]);
  const tally = STATES.flatMap((state) => (counts[state] ? `${counts[state]} ${stateText(state)}` : []));
  terminal.result({ campaign: path, counts, tickets, columns: campaign.columns, links }, [
    ...(rows.length > 0 ? [...table(withoutEmptyColumns(["#", "For", "Gives", "State", "By"], rows)), ""] : []),
    `${counted(all.length, "link")}: ${tally.join(", ")}.`,
    ...(tickets
      ? [`Tickets: ${tickets.issued} issued, ${tickets.admitted} admitted, ${tickets.collected} collected.`]
      : []),
    ...movedNote(all),
    ...waitingNote(all),
  ]);
}

function movedNote(links: { movedTo?: string }[]): string[] {
  const moved = links.filter(({ movedTo }) => movedTo).length;
  return moved > 0 ? [`${counted(moved, "link")} moved to a new secret, which only the present holder has.`] : [];
}

const waitingMark = ({ undelivered }: { undelivered: number }) => (undelivered > 0 ? ", part waiting" : "");

function waitingNote(links: { undelivered: number }[]): string[] {
  const waiting = links.filter(({ undelivered }) => undelivered > 0).length;
  const how = "Its claimer opens the link again, or runs linkdrop collect. A refund takes it back.";
  return waiting > 0
    ? [`Part of the gift of ${counted(waiting, "link")} did not arrive, and waits to be collected. ${how}`]
    : [];
}

const TICKET_STATES: Partial<Record<State, string>> = {
  unclaimed: "not scanned",
  "partly-claimed": "admitted",
  claimed: "collected",
};

function withoutEmptyColumns(header: string[], rows: string[][]): string[][] {
  const used = header.map((_, column) => rows.some((row) => row[column]));
  return [header, ...rows].map((row) => row.filter((_, column) => used[column]));
}

async function dropStatus(terminal: Terminal, dropId: string, options: StatusOptions): Promise<void> {
  const { client } = await connect(terminal, options);
  const { funderId, counts, links: all } = await getStatusById(client, { dropId });
  const links = shown(all, options);
  const rows = links.map(({ publicKey, state, usesLeft }) => [publicKey, state, `${usesLeft}`]);
  if (options.csv) return terminal.output(toCsv([["public key", "state", "uses left"], ...rows]));

  const { issued, live, claimed, refunded } = counts;
  terminal.result({ dropId, funderId, counts, links }, [
    ...(rows.length > 0 ? [...table([["Public key", "State", "Uses left"], ...rows]), ""] : []),
    `${counted(issued, "link")} from ${funderId}: ${live} live, ${claimed} claimed, ${refunded} refunded.`,
    ...waitingNote(all),
  ]);
}
