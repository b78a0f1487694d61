import { Command, Option } from "commander";
import { type Client, getDropStatus } from "../../client";
import type { Campaign, CampaignLink } from "../campaign/campaign";
import { giftOf, headerWith, labeller } from "../campaign/describe";
import { findCampaign, readCampaign } from "../campaign/file";
import { changeCampaign, chooseLinks, finishAdvice, journalOf } from "../campaign/open";
import { type CampaignStates, readStates, type State } from "../campaign/states";
import { ClaimerSearch } from "../claimers";
import { connect, type ConnectionOptions, withConnectionOptions } from "../connection";
import { toCsv } from "../csv";
import { CommandError } from "../errors";
import { repeatable, wholeNumber, withExamples } from "../options";
import { counted, shellWord, table, type Terminal } from "../terminal";

interface StatusOptions extends ConnectionOptions {
  drop?: string;
  link?: string[];
  state?: State;
  csv?: boolean;
  summary?: boolean;
  lookUp: number;
}

const STATES: State[] = ["unclaimed", "partly-claimed", "claimed", "expired", "refunded", "gone", "not-created"];
const SEARCHES_AT_ONCE = 4;

export const linkOption = (what: string) =>
  new Option("--link <which>", `${what}: 7, 3,5-9, or a cell of its row such as an email`).argParser(
    repeatable(String),
  );

export function statusCommand(terminal: Terminal): Command {
  const command = new Command("status")
    .summary("show which links are claimed")
    .description("Shows each link as unclaimed, claimed, expired or refunded. It shows no secrets, and needs no key.")
    .argument("[campaign]", "by default, the one in this folder")
    .addOption(linkOption("only these links"))
    .addOption(new Option("--state <state>", "only links in this state").choices(STATES))
    .addOption(new Option("--csv", "print CSV, with the recipients' columns").conflicts(["json", "summary"]))
    .option("--summary", "print only the counts")
    .option("--look-up <number>", "search the chain for the claimers of this many links", wholeNumber(0, 1e6), 20)
    .addOption(new Option("--drop <id>", "a drop's live links, without a campaign file").conflicts("link"))
    .action((name: string | undefined, options: StatusOptions) => {
      if (options.drop === undefined) return campaignStatus(terminal, findCampaign(name), options);
      if (name === undefined) return dropStatus(terminal, options.drop, options);
      throw new CommandError("BadArgument", "Name a campaign or a --drop, not both.");
    });
  return withExamples(
    withConnectionOptions(command),
    "linkdrop status party",
    "linkdrop status party --state unclaimed --csv > remind.csv",
    "linkdrop status --drop 1234567890123456 --network mainnet --contract drops.alice.near",
  );
}

async function campaignStatus(terminal: Terminal, path: string, options: StatusOptions): Promise<void> {
  const campaign = readCampaign(path);
  const chosen = chooseLinks(campaign, options.link);
  const { client } = await connect(terminal, options, campaign);
  const states = await readStates(client, campaign);
  const all = chosen.map((entry) => ({
    ...entry,
    state: "gone" as State,
    usesLeft: 0,
    ...states.links.get(entry.link),
  }));
  const shown = options.summary ? [] : all.filter(({ state }) => state === (options.state ?? state));

  const unknown = shown.flatMap(({ link, state }) =>
    state === "claimed" && !link.recipientId && link.claimedBy === undefined ? [link] : [],
  );
  await lookUpClaimers(terminal, client, path, campaign, unknown.slice(0, options.lookUp));
  terminal.note(...warnings(path, campaign, states));
  if (options.lookUp > 0 && unknown.length > options.lookUp) {
    terminal.note(`To find who claimed ${unknown.length - options.lookUp} more, add --look-up ${unknown.length}.`);
  }

  const labelOf = labeller(campaign);
  const links = shown.map(({ number, link, state, usesLeft }) => ({
    number,
    state,
    claimedBy: state === "claimed" ? (link.recipientId ?? link.claimedBy ?? null) : null,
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
      l.claimedBy ?? "",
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
    link.claimedBy ?? "",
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

/** Every admission is one claim, and every collection one more. */
function ticketCounts({ links }: Campaign, states: CampaignStates) {
  const count = (wanted: State) => [...states.links.values()].filter(({ state }) => state === wanted).length;
  const [[drop, live] = []] = states.drops;
  const collected = live ? live.next_key_id - live.key_count - live.deleted_key_count : count("claimed");
  const claims = live?.claim_count ?? drop?.finalClaims ?? 2 * collected;
  return { issued: links.length - count("not-created"), admitted: claims - collected, collected };
}

function withoutEmptyColumns(header: string[], rows: string[][]): string[][] {
  const used = header.map((_, column) => rows.some((row) => row[column]));
  return [header, ...rows].map((row) => row.filter((_, column) => used[column]));
}

function warnings(path: string, campaign: Campaign, states: CampaignStates): string[] {
  const isRefunding =
    !journalOf(path, "refund").isEmpty || (campaign.refunded && [...states.drops.values()].some(Boolean));
  const reissuing = chooseLinks(campaign).flatMap(({ number, link }) => (link.next ? [number] : []));
  return [
    !campaign.created && !campaign.refunded && `This campaign is unfinished. ${finishAdvice(path, campaign)}`,
    isRefunding && "A refund is unfinished. Run it again.",
    reissuing.length > 0 &&
      `A reissue is unfinished. Run: linkdrop reissue ${shellWord(path)} --link ${reissuing.join(",")}`,
    [...states.links.values()].some(({ state }) => state === "gone") &&
      '"gone" means claimed or refunded: a refund that this file has no record of makes them look alike.',
  ].filter((line) => typeof line === "string");
}

/** Nodes forget within days, so what is found is saved, if the file can be changed just now. */
async function lookUpClaimers(
  terminal: Terminal,
  client: Client,
  path: string,
  campaign: Campaign,
  links: CampaignLink[],
) {
  if (links.length === 0) return;
  const search = await ClaimerSearch.start(client, campaign.createdAtBlock ?? 0);
  for (let done = 0; done < links.length; done += SEARCHES_AT_ONCE) {
    terminal.progress("Finding claimers", done, links.length);
    const group = links.slice(done, done + SEARCHES_AT_ONCE);
    await Promise.all(
      group.map(async (link) => (link.claimedBy = await search.claimerOf(link.publicKey, link.reissuedAtBlock))),
    );
  }
  const found = new Map(links.map(({ publicKey, claimedBy }) => [publicKey, claimedBy]));
  try {
    await changeCampaign(path, async (latest) => {
      for (const link of latest.campaign.links) {
        if (found.has(link.publicKey)) Object.assign(link, { ended: "claimed", claimedBy: found.get(link.publicKey) });
      }
      latest.save();
    });
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
  }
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
