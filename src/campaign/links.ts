// Picks links out of a campaign, as people name them.
import type { Campaign, CampaignLink } from "./campaign";
import { CampaignError } from "./errors";

export interface NumberedLink {
  /** Links are numbered from 1. */
  number: number;
  link: CampaignLink;
}

export const isReissuing = ({ link }: NumberedLink): boolean => link.next !== undefined && !link.ended;

/** Each choice is a number, a list such as "3,5-9", or a cell of exactly one row. No choices mean every link. */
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
    throw new CampaignError("NoSuchLink", `${list}: the links are numbered 1 to ${all.length}.`, {
      reason: "BadValue",
      option: "link",
    });
  });
}

function byCell(all: NumberedLink[], text: string): NumberedLink[] {
  const plain = (cell: string) => cell.normalize("NFKC").trim().toLowerCase();
  const wanted = plain(text);
  const found = all.filter(({ link }) => wanted !== "" && link.cells?.some((cell) => plain(cell) === wanted));
  if (found.length === 1) return found;
  if (found.length === 0) throw new CampaignError("NoSuchLink", `No link's row has a cell "${text}".`);
  const numbers = found.slice(0, 10).map(({ number }) => number);
  throw new CampaignError("NoSuchLink", `"${text}" fits ${found.length} links (${numbers.join(", ")}). Give a number.`);
}
