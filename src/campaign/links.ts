import { CommandError } from "../cli/errors";
import { shellWord } from "../cli/terminal";
import type { Campaign, CampaignLink } from "./campaign";
import { findCampaign, readCampaign, realPath, writeCampaign } from "./file";
import { JournalFile } from "./journal";
import { withLock } from "../cli/lock";

export interface OpenCampaign {
  path: string;
  campaign: Campaign;
  save(): void;
}

export const journalOf = (path: string, job: "create" | "refund" | "reissue") =>
  new JournalFile(`${realPath(path)}.${job}.journal`);

/** Gives `work` a campaign that no other run can change meanwhile. */
export function changeCampaign<T>(name: string | undefined, work: (open: OpenCampaign) => Promise<T>): Promise<T> {
  const path = findCampaign(name);
  return withLock(realPath(path), () => {
    const campaign = readCampaign(path);
    return work({ path, campaign, save: () => writeCampaign(path, campaign, { replace: true }) });
  });
}

export function finishAdvice(path: string, { kind }: Campaign): string {
  return `Finish it with: linkdrop ${kind} ${shellWord(path)}`;
}

/** Links are handed out only once all of them work. */
export function requireUsable(path: string, campaign: Campaign): void {
  if (campaign.refunded)
    throw new CommandError("CampaignRefunded", `${path} has been refunded, so its links are void.`);
  if (campaign.created) return;
  throw new CommandError("CampaignUnfinished", `${path} is not fully created. ${finishAdvice(path, campaign)}`);
}

export interface NumberedLink {
  /** From 1. */
  number: number;
  link: CampaignLink;
}

/** Each choice is a number, a list such as "3,5-9", or a cell of exactly one row. With no choices, every link. */
export function chooseLinks({ links }: Campaign, choices?: string[]): NumberedLink[] {
  const all = links.map((link, index) => ({ number: index + 1, link }));
  if (!choices) return all;
  const chosen = new Set(choices.flatMap((choice) => (/^\d[\d,-]*$/.test(choice) ? byNumber : byCell)(all, choice)));
  return all.filter((entry) => chosen.has(entry));
}

function byNumber(all: NumberedLink[], list: string): NumberedLink[] {
  return list.split(",").flatMap((range) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? [];
    const [from, to] = [Number(first), Number(last)];
    if (from >= 1 && from <= to && to <= all.length) return all.slice(from - 1, to);
    throw new CommandError("NoSuchLink", `--link ${list}: the links are numbered 1 to ${all.length}.`);
  });
}

function byCell(all: NumberedLink[], text: string): NumberedLink[] {
  const plain = (cell: string) => cell.normalize("NFKC").trim().toLowerCase();
  const wanted = plain(text);
  const found = all.filter(({ link }) => wanted !== "" && link.cells?.some((cell) => plain(cell) === wanted));
  if (found.length === 1) return found;
  if (found.length === 0) throw new CommandError("NoSuchLink", `No link's row has a cell "${text}".`);
  const numbers = found.slice(0, 10).map(({ number }) => number);
  throw new CommandError("NoSuchLink", `"${text}" fits ${found.length} links (${numbers.join(", ")}). Give a number.`);
}
