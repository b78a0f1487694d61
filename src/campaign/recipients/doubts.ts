// Every row becomes money, so one that may not be a person stops the run until the user keeps it or skips it.
import type { RowProblem } from "../errors";
import type { CampaignWarning } from "../warnings";
import type { Columns } from "./columns";
import { type Line, linesOf } from "./lines";
import { quoted, rowsText } from "./problems";
import { filledCount } from "./sheet";
import type { Table, TableRow } from "./table";
import { findTotals } from "./totals";

type Doubt = Pick<RowProblem, "code" | "message">;

const ERROR_TEXT = /^#[\p{Lu}/\d¡¿]{3,}[!?]?$/u;

export function findDoubts(file: string, table: Table, columns: Columns, isSkipped: (row: TableRow) => boolean) {
  const layout = linesOf(table, columns);
  const totals = findTotals(table.rows, layout, columns.tokens[0]?.index);
  const lastPerson = table.rows.findLast((row) => !layout.lines.get(row)?.isPartial && !totals.has(row));
  const end = table.rows.find(
    (row) => row.number > (lastPerson?.number ?? Infinity) && (totals.get(row) ?? "perhaps") !== "perhaps",
  );

  const doubts = new Map<TableRow, Doubt>();
  const [addingUp, alone]: [number[], number[]] = [[], []];
  for (const row of table.rows.filter((other) => !isSkipped(other))) {
    const line = layout.lines.get(row);
    const verdict = totals.get(row);
    const shown = () => quoted(line?.label || row.cells.filter(Boolean).join(", "));
    if (row.isAboveHeader) {
      doubts.set(row, {
        code: "AboveHeader",
        message: `${shown()} stands above the header, but looks like a recipient.`,
      });
    } else if (verdict === "sum" || verdict === "total") {
      const why = verdict === "sum" ? " Its number is the sum of other rows." : "";
      doubts.set(row, { code: "Total", message: `${shown()} looks like a total, not a recipient.${why}` });
    } else if (line && isNote(line, table, row.number > (end?.number ?? Infinity))) {
      doubts.set(row, { code: "Note", message: `${shown()} looks like a note, not a recipient.` });
    } else if (verdict) addingUp.push(row.number);
    else if (line?.isPartial && filledCount(row) === 1) alone.push(row.number);
  }

  const warn = (rows: number[], what: string): CampaignWarning[] =>
    rows.length > 0 ? [{ code: "RowUnusual", message: `${file}, ${rowsText(rows)}: ${what}` }] : [];
  const warnings = [
    ...warn(addingUp, "its number is the sum of the others. It looks like a person, so it gets a link."),
    ...warn(alone, "only one cell is filled. That is taken for a person, who gets a link."),
  ];
  return { doubts, warnings };
}

function isNote(line: Line, { header, hasHeader }: Table, isAfterTotal: boolean): boolean {
  const { row, label, isPartial, isOdd, isSentence, isAside, isSetApart, startsBlock } = line;
  const isAlone = filledCount(row) === 1;
  if (row.writtenWidth === 1 && header.length > 1) return true;
  if (/[:：]$/.test(label) || row.cells.every((cell) => cell === "" || ERROR_TEXT.test(cell))) return true;
  if (!isPartial) return isAlone && isSentence;
  return (
    isSentence ||
    isAfterTotal ||
    (isSetApart && label !== "" && (isAlone || isOdd)) ||
    isAside ||
    (isAlone && startsBlock && (isOdd || !hasHeader))
  );
}
