// What the command shows of a new campaign before it asks.
import type { CampaignPlan, Understood } from "../campaign";
import { costRemarks, costRows, readingText, summaryOf, understoodFacts } from "../campaign/create/summary";
import { counted } from "../campaign/words";
import { shellWord, table, type Terminal } from "./terminal";
import { showWarnings } from "./wording";

export function showPlan(
  terminal: Terminal,
  path: string,
  { campaign, cost, understood, warnings }: CampaignPlan,
): void {
  if (understood) showUnderstood(terminal, understood, campaign.links.length);
  // This one explains a line of the cost, so it comes first.
  const preface = warnings.filter(({ code }) => code === "TrialCodeUnpublished");
  showWarnings(terminal, preface, { path, campaign });
  terminal.note(...summaryOf(campaign), "", ...table(costRows(cost), "  "), ...costRemarks(cost), "");
  showWarnings(
    terminal,
    warnings.filter((warning) => !preface.includes(warning)),
    { path, campaign },
  );
}

const LONGEST_LABEL = 30;

function showUnderstood(terminal: Terminal, understood: Understood, count: number): void {
  const { columns, firstRows, overrides } = understood;
  const rows = firstRows.map(({ row, label, gives, account }) => {
    const name = label.length > LONGEST_LABEL ? `${[...label].slice(0, LONGEST_LABEL).join("")}…` : label;
    return [`${row}`, name, gives, account ?? "whoever has the link"];
  });
  terminal.note(
    readingText(understood, count),
    ...table(understoodFacts(understood), "  "),
    "",
    ...table([["Row", "For", "Gives", "Can be claimed by"], ...rows], "  "),
    ...(count > rows.length ? [`  and ${count - rows.length} more`] : []),
    "",
  );
  const column = columns.used.find(({ role }) => role === "amount")?.heading ?? "";
  for (const { option, contractId, value, rows: replaced } of overrides) {
    const flag = option === "near" ? `--near ${value.replace(" NEAR", "")}` : `--ft ${contractId}:${value}`;
    const advice = `To give every link the flag's amount, add --ignore-column ${shellWord(column)}.`;
    terminal.warn(
      "FlagOverridden",
      `The column "${column}" replaces ${flag} in ${counted(replaced, "row")}. ${advice}`,
    );
  }
}
