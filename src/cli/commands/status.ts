import { Command, Option } from "commander";
import { eventOf, getDropStatus } from "../../client";
import type { Campaign } from "../../campaign/campaign";
import { claimersOf, searchClaimers } from "../../campaign/status/claimers";
import { giftOf, headerWith, labeller } from "../../campaign/describe";
import { findCampaign, readCampaign } from "../../campaign/file";
import { changeCampaign, chooseLinks, finishAdvice, journalOf } from "../../campaign/links";
import { type CampaignStates, isLive, readStates, recordClaims, type State } from "../../campaign/status/states";
import { connect, type ConnectionOptions, withConnectionOptions } from "../connection";
import { toCsv } from "../../campaign/csv";
import { CommandError } from "../errors";
import { type HistoryFlags, withHistoryOptions } from "../history-source";
import { warnOfDeadEnd } from "../../campaign/target";
import { linkOption, withExamples } from "../options";
import { counted, shellWord, table, type Terminal } from "../terminal";

interface StatusOptions extends ConnectionOptions, HistoryFlags {
  drop?: string;
  link?: string[];
  state?: State;
  csv?: boolean;
  summary?: boolean;
  claimers?: boolean;
}

const STATES: State[] = ["unclaimed", "partly-claimed", "claimed", "expired", "refunded", "gone", "not-created"];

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
    "linkdrop status party --state unclaimed --csv > remind.csv",
    "linkdrop status --drop 1234567890123456 --network mainnet --contract drops.alice.near",
  );
}

async function campaignStatus(terminal: Terminal, path: string, options: StatusOptions): Promise<void> {
  const campaign = readCampaign(path);
  const chosen = chooseLinks(campaign, options.link);
  const connection = await connect(terminal, options, campaign);
  const states = await readStates(terminal, connection.client, campaign);
  const all = chosen.map((entry) => ({
    ...entry,
    state: "gone" as State,
    usesLeft: 0,
    ...states.links.get(entry.link),
  }));
  const shown = options.summary ? [] : all.filter(({ state }) => state === (options.state ?? state));

  recordClaims(states);
  if (options.claimers ?? !options.summary) {
    const file = { path, campaign, save: () => remember(path, campaign) };
    await searchClaimers(terminal, connection, file, states.drops, options);
  }
  terminal.note(...warnings(path, campaign, states));
  if (all.some(({ state }) => isLive(state))) warnOfDeadEnd(terminal, path, campaign);

  const labelOf = labeller(campaign);
  const links = shown.map(({ number, link, state, usesLeft }) => ({
    number,
    state,
    claimedBy: claimersOf(link),
    usesLeft,
    gives: giftOf(campaign, link),
    publicKey: link.publicKey,
    label: labelOf(link),
    cells: link.cells ?? [],
  }));
  if (options.csv) {
    const header = headerWith(["number", "state", "claimed by", "uses left", "gives", "public key"], campaign.columns);
    const rows = links.map((l) => [
      `${l.number}`,
      l.state,
      l.claimedBy.join(" "),
      `${l.usesLeft}`,
      l.gives,
      l.publicKey,
      ...l.cells,
    ]);
    return terminal.output(toCsv([header, ...rows]));
  }

  const counts = Object.fromEntries(STATES.map((state) => [state, all.filter((link) => link.state === state).length]));
  const tickets = campaign.kind === "tickets" ? ticketCounts(campaign, states) : undefined;
  const stateText = (state: State) => (tickets && TICKET_STATES[state]) ?? state;
  const rows = links.map((link) => [
    `${link.number}`,
    link.label,
    link.gives,
    stateText(link.state),
    link.claimedBy.join(" "),
  ]);
  const tally = STATES.flatMap((state) => (counts[state] ? `${counts[state]} ${stateText(state)}` : []));
  terminal.result({ campaign: path, counts, tickets, columns: campaign.columns, links }, [
    ...(rows.length > 0 ? [...table(withoutEmptyColumns(["#", "For", "Gives", "State", "By"], rows)), ""] : []),
    `${counted(all.length, "link")}: ${tally.join(", ")}.`,
    ...(tickets
      ? [`Tickets: ${tickets.issued} issued, ${tickets.admitted} admitted, ${tickets.collected} collected.`]
      : []),
  ]);
}

const TICKET_STATES: Partial<Record<State, string>> = {
  unclaimed: "not scanned",
  "partly-claimed": "admitted",
  claimed: "collected",
};

function ticketCounts({ links }: Campaign, states: CampaignStates) {
  const [[drop, live] = []] = states.drops;
  const event = live && eventOf(live);
  if (event) return { issued: event.issued, admitted: event.admitted, collected: event.collected };
  // The drop is closed. Each admission was one claim, and each collection one more.
  const count = (wanted: State) => [...states.links.values()].filter(({ state }) => state === wanted).length;
  const collected = count("claimed");
  const admitted = drop?.finalClaims === undefined ? collected : drop.finalClaims - collected;
  return { issued: links.length - count("not-created"), admitted, collected };
}

function withoutEmptyColumns(header: string[], rows: string[][]): string[][] {
  const used = header.map((_, column) => rows.some((row) => row[column]));
  return [header, ...rows].map((row) => row.filter((_, column) => used[column]));
}

function warnings(path: string, campaign: Campaign, states: CampaignStates): string[] {
  const isRefunding =
    !journalOf(path, "refund").isEmpty || (campaign.refunded && [...states.drops.values()].some(Boolean));
  const reissuing = chooseLinks(campaign).flatMap(({ number, link }) => (link.next && !link.ended ? [number] : []));
  return [
    !campaign.created && !campaign.refunded && `This campaign is unfinished. ${finishAdvice(path, campaign)}`,
    isRefunding && "A refund is unfinished. Run it again.",
    reissuing.length > 0 &&
      `A reissue is unfinished. Run: linkdrop reissue ${shellWord(path)} --link ${reissuing.join(",")}`,
    [...states.links.values()].some(({ state }) => state === "gone") &&
      '"gone" means claimed or refunded: a refund that this file has no record of makes them look alike.',
  ].filter((line) => typeof line === "string");
}

/** Adds who claimed to the file as it is by now, since `status` holds no lock while it searches. */
function remember(path: string, found: Campaign): Promise<void> {
  return changeCampaign(path, async ({ campaign, save }) => {
    if (campaign.drops[0]?.id !== found.drops[0]?.id) return;
    campaign.drops.forEach((drop, index) => {
      const { searched, missed } = found.drops[index] ?? {};
      if ((searched?.height ?? 0) >= (drop.searched?.height ?? 0)) Object.assign(drop, { searched, missed });
    });
    campaign.links.forEach((link, index) => {
      const claimedBy = found.links[index]?.claimedBy;
      if (claimedBy) link.claimedBy = [...new Set([...(link.claimedBy ?? []), ...claimedBy])];
    });
    save();
  });
}

async function dropStatus(terminal: Terminal, dropId: string, options: StatusOptions): Promise<void> {
  const { client } = await connect(terminal, options);
  const { drop, links: live } = await getDropStatus(client, { dropId });
  if (!drop)
    throw new CommandError("UnknownDrop", `${client.contractId} has no drop ${dropId}. It may have been refunded.`);
  const links = options.summary ? [] : live.filter(({ state }) => state === (options.state ?? state));
  const rows = links.map(({ publicKey, state, usesLeft }) => [publicKey, state, `${usesLeft}`]);
  if (options.csv) return terminal.output(toCsv([["public key", "state", "uses left"], ...rows]));

  const { next_key_id: issued, key_count: stillLive, deleted_key_count: refunded } = drop;
  const counts = { issued, live: stillLive, claimed: issued - stillLive - refunded, refunded };
  terminal.result({ dropId, funderId: drop.funder_id, counts, links }, [
    ...(rows.length > 0 ? [...table([["Public key", "State", "Uses left"], ...rows]), ""] : []),
    `${counted(issued, "link")} from ${drop.funder_id}: ${stillLive} live, ${counts.claimed} claimed, ${refunded} refunded.`,
  ]);
}
