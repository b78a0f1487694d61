// Compares each row with the others, so that one that is no person can be told in any language.
import type { Columns } from "./columns";
import { beyondAll, hasSeveralWords, isFullName, isSentence, isShouted } from "./labels";
import { isMostly, type Kind, kindOf } from "./shapes";
import { filledCount } from "./sheet";
import type { Table, TableRow } from "./table";
import { isSurelyTotal } from "./total-words";

/** A row that has no email and no account. One that has is a person, unless it begins with "Total" or "Contact:". */
export interface Line {
  row: TableRow;
  /** Its first cell of text, which for a person is the name. */
  label: string;
  /** It leaves out, or has something else in, a column that most rows fill alike. */
  isPartial: boolean;
  /** Its label is written unlike the others, as "TOTAL" or "Speakers" is among full names. */
  isOdd: boolean;
  /** Its label and the others are all capitalised names of several words. */
  isFullName: boolean;
  isSentence: boolean;
  /** It fills only columns that most rows leave empty. */
  isAside: boolean;
  /** It comes after the table's last full row, and after an empty one. */
  isSetApart: boolean;
  /** It is the first row, or follows an empty one. */
  startsBlock: boolean;
}

const ROWS_TO_SAMPLE = 1000;

/** The kind that most of the cells have, if they are mostly filled. */
function usualKind(cells: string[]): Kind | undefined {
  const kinds = cells.map(kindOf);
  const most = (kind: Kind) => kinds.filter((other) => other === kind).length * 2 >= kinds.length;
  return (["email", "account", "number", "text"] as const).find(most);
}

export function linesOf({ header, rows }: Table, columns: Columns) {
  const assets = [...columns.tokens, columns.collection].map((column) => column?.index);
  const own = [...header.keys()].filter((index) => !assets.includes(index));
  const labelOf = ({ cells }: TableRow) =>
    own.map((index) => cells[index] ?? "").find((cell) => kindOf(cell) === "text") ?? "";
  const isIdentified = ({ cells }: TableRow) =>
    !/[:：]$/.test(cells[0] ?? "") &&
    !isSurelyTotal(cells[0] ?? "") &&
    own.some((index) => /email|account/.test(kindOf(cells[index] ?? "")));

  const start = rows.slice(0, ROWS_TO_SAMPLE);
  const wide = start.filter((row) => filledCount(row) > 1 || isIdentified(row));
  const kinds = header.map((_, index) =>
    usualKind((wide.length > 0 ? wide : start).map(({ cells }) => cells[index] ?? "")),
  );
  const isPartial = ({ cells }: TableRow) =>
    own.some((index) => kinds[index] && kinds[index] !== kindOf(cells[index] ?? ""));
  const labels = start
    .filter((row) => !isPartial(row) || isIdentified(row))
    .map(labelOf)
    .filter(Boolean);
  const [fullNames, severalWords, shouted, sentences] = [isFullName, hasSeveralWords, isShouted, isSentence].map(
    (test) => labels.length > 0 && !isMostly(labels, (label) => !test(label)),
  );

  const gaps = rows.filter((row, index) => row.number > (rows[index - 1]?.number ?? Infinity) + 1);
  const lastFull = rows.findLast((row) => isIdentified(row) || !isPartial(row))?.number ?? 0;
  // Some files have an empty row after every row.
  const starts = new Set(gaps.length * 2 <= rows.length ? gaps : []);
  const endGap = [...starts].find(({ number }) => number > lastFull);

  const isBeyondAll = beyondAll(labels);
  const lines = new Map<TableRow, Line>();
  for (const row of rows.filter((other) => !isIdentified(other))) {
    const label = labelOf(row);
    const isUnlike = (severalWords && !hasSeveralWords(label)) || (!shouted && isShouted(label));
    const isOdd = label !== "" && (isUnlike || (fullNames === true && !isFullName(label)));
    lines.set(row, {
      row,
      label,
      isPartial: isPartial(row),
      isOdd,
      isFullName: fullNames === true && isFullName(label),
      isSentence:
        !sentences &&
        (isSentence(label) || (row.number > lastFull && filledCount(row) === 1 && isBeyondAll(label, isOdd))),
      isAside: label !== "" && row.cells.every((cell, index) => cell === "" || !kinds[index]),
      isSetApart: row.number >= (endGap?.number ?? Infinity),
      startsBlock: row === rows[0] || starts.has(row),
    });
  }
  const numeric = [...header.keys()].filter((index) => kinds[index] === "number" || index === columns.amount?.index);
  return { lines, numeric, hasNames: own.some((index) => kinds[index] === "text") };
}
