import type { CampaignWarning } from "../warnings";
import type { Recipient } from "./audience";
import type { Columns } from "./columns";
import { isMostly, kindOf } from "./shapes";

const MOST_WARNINGS = 100;

/** Rows are the same person if they share an account or an email, or else all that is not an amount. */
export function repeatWarnings(file: string, recipients: Recipient[], columns: Columns): CampaignWarning[] {
  // Of several columns of emails, the recipient's own is the one with the most different values.
  const [emails] = columns.others
    .filter(({ sample }) => isMostly(sample, (cell) => kindOf(cell) === "email"))
    .sort((one, other) => new Set(other.sample).size - new Set(one.sample).size);
  const firstRows = new Map<string, number>();
  const groups = new Map<number, { rows: number[]; shared: string }>();
  for (const { row, cells, account, token = "", nft } of recipients) {
    const email = emails && cells[emails.index]?.toLowerCase();
    const names = [account, email?.includes("@") ? email : undefined].filter((name) => name !== undefined);
    if (names.length === 0) names.push(plainCells(cells, columns));
    // One person may well get several different tokens.
    const keys = names
      .filter(Boolean)
      .map((name) => (nft ? `${name}\n${nft.tokenId}` : token ? `${name}\n${token}` : name));
    const key = keys.find((one) => firstRows.has(one));
    const first = firstRows.get(key ?? "") ?? row;
    for (const one of keys) if (!firstRows.has(one)) firstRows.set(one, first);
    if (key === undefined) continue;
    const group = groups.get(first) ?? { rows: [first], shared: key.split("\n")[0] ?? "" };
    group.rows.push(row);
    groups.set(first, group);
  }

  const messages = [...groups.values()].slice(0, MOST_WARNINGS).map(({ rows, shared }) => {
    const list =
      rows.length > 20
        ? `${rows.slice(0, 20).join(", ")} and ${rows.length - 20} more`
        : rows.join(", ").replace(/, (\d+)$/, " and $1");
    return `${file}: rows ${list} are the same recipient (${shared.slice(0, 70)}). Each gets a link.`;
  });
  if (groups.size > MOST_WARNINGS) messages.push(`${file}: ${groups.size - MOST_WARNINGS} more recipients repeat.`);
  return messages.map((message) => ({ code: "RecipientRepeated", message }));
}

function plainCells(cells: string[], { others }: Columns): string {
  const text = others
    .map(({ index }) => cells[index])
    .filter(Boolean)
    .join(", ");
  return text.normalize("NFKC").toLowerCase().replace(/\s+/g, " ");
}
