// A spreadsheet as soon as it is chosen: what was read, what is wrong or in doubt, and a button for each way to settle it.
import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { CampaignFacts, ReadOptions, RowProblem } from "../../../campaign";
import { readingText } from "../../../campaign/create/summary";
import { groupProblems, rowsText } from "../../../campaign/recipients/problems";
import { counted } from "../../../campaign/words";
import { isLinkdropError } from "../../../client";
import { Button } from "../../ui/controls";
import { errorText } from "../parts/error-text";
import { FilePicker } from "../parts/fields";
import { ProgressBar } from "../parts/job";
import { inWorker, type ResultOf } from "../work/in-worker";
import type { Editor } from "./editor";
import { readingOf } from "./form";
import { ReadingFields } from "./reading-fields";
import { remediesOfFault, remediesOfRows, remediesOfWarning, type Remedy } from "./remedies";

const MOST_PROBLEMS_SHOWN = 20;
/** Typing a list of rows should not read the file at every key. */
const TYPING_PAUSE_MS = 200;

const TOKEN_ADVICE: Partial<Record<string, string>> = {
  NftContractMissing: "To give it, add an NFT above, and name its contract there.",
  UnitInHeading: "If it is a token, add that token above.",
  UnitNotGiven: "To give it, add that token above.",
  TokenAmountMissing: "Give one for the token above.",
};

interface Inspection {
  /** The file, and how it was read. */
  of: [File, string];
  found?: ResultOf<"inspect">;
  error?: unknown;
}

function useInspection(file: File | undefined, reading: ReadOptions) {
  const [last, setLast] = useState<Inspection>();
  const how = JSON.stringify(reading);
  useEffect(() => {
    if (!file) return;
    const stop = new AbortController();
    const show = (result: Omit<Inspection, "of">) => stop.signal.aborted || setLast({ of: [file, how], ...result });
    const read = () =>
      inWorker("inspect", { file, reading }, stop).then(
        (found) => show({ found }),
        (error: unknown) => show({ error }),
      );
    const timer = setTimeout(read, TYPING_PAUSE_MS);
    return () => {
      clearTimeout(timer);
      stop.abort();
    };
  }, [file, how]);
  const ofFile = last?.of[0] === file ? last : undefined;
  return { ...ofFile, isCurrent: ofFile?.of[1] === how };
}

interface IssueProps {
  tone: "bad" | "warn";
  remedies: Remedy[];
  onRemedy: (remedy: Remedy) => void;
  children: ComponentChildren;
}

const Issue = ({ tone, remedies, onRemedy, children }: IssueProps) => (
  <div class={`notice issue ${tone}${tone === "bad" ? " fault" : ""}`} tabIndex={-1}>
    <p>{children}</p>
    {remedies.length > 0 && (
      <div class="buttons">
        {remedies.map((remedy) => (
          <Button kind="secondary" onClick={() => onRemedy(remedy)}>
            {remedy.label}
          </Button>
        ))}
      </div>
    )}
  </div>
);

function RowIssues({ problems, onRemedy }: { problems: RowProblem[] } & Pick<IssueProps, "onRemedy">) {
  const groups = groupProblems(problems);
  const rest = groups
    .slice(MOST_PROBLEMS_SHOWN)
    .flat()
    .sort((one, other) => one.row - other.row);
  return (
    <>
      {groups.slice(0, MOST_PROBLEMS_SHOWN).map((group) => {
        const { message, canKeep, facts = {} } = group[0];
        const rows = rowsText(group.map(({ row }) => row)).replace("r", "R");
        const remedies = [...remediesOfFault(facts), ...remediesOfRows(group)];
        return (
          <Issue tone="bad" {...{ remedies, onRemedy }}>
            <strong>{canKeep ? `${rows}, in doubt` : rows}:</strong> {message} {TOKEN_ADVICE[`${facts.reason}`]}
          </Issue>
        );
      })}
      {rest.length > 0 && (
        <Issue tone="bad" remedies={remediesOfRows(rest)} onRemedy={onRemedy}>
          And {counted(rest.length, "more problem")}, in {rowsText(rest.map(({ row }) => row))}.
        </Issue>
      )}
    </>
  );
}

/** `refusal` is what planning found wrong with the file, which includes what only the chain can tell. */
export function SheetFields({ editor, refusal }: { editor: Editor; refusal: unknown }) {
  const { form, change, bind } = editor;
  const { file } = form;
  const { found, error: unread, isCurrent } = useInspection(file, readingOf(form));
  const results = useRef<HTMLDivElement>(null);
  function onRemedy({ apply }: Remedy) {
    // The button is about to go, and the keyboard must not lose its place.
    results.current?.focus({ preventScroll: true });
    change({ reading: apply(form.reading) });
  }

  const error = refusal ?? unread;
  const facts: CampaignFacts = isLinkdropError(error) ? error.facts : {};
  const problems = facts.problems ?? found?.problems ?? [];
  const isOfField = facts.reason === "BadValue" && /^(skipRows|keepRows)$/.test(facts.option ?? "");
  return (
    <>
      <FilePicker
        label={file ? "Choose another file, or this one once corrected" : "Choose a spreadsheet, or drop it here"}
        note="A CSV file or an Excel workbook, with a row for each person. It stays on this device."
        error={bind("file").error}
        onFile={(chosen) => change({ file: chosen, reading: {} })}
      />
      <div class="stack results" ref={results} tabIndex={-1} aria-live="polite">
        {file && !isCurrent && <ProgressBar doing={`Reading ${file.name}`} />}
        {file && isCurrent && (
          <>
            {found && (
              <p>
                <strong>{readingText({ file: file.name, sheet: found.source?.sheet }, found.count)}</strong>
              </p>
            )}
            {error !== undefined && !facts.problems && !isOfField && (
              <Issue tone="bad" remedies={remediesOfFault(facts)} onRemedy={onRemedy}>
                {errorText(error)}
              </Issue>
            )}
            <RowIssues {...{ problems, onRemedy }} />
            {found?.warnings.map((warning) => (
              <Issue tone="warn" remedies={remediesOfWarning(warning)} onRemedy={onRemedy}>
                {warning.message}
              </Issue>
            ))}
          </>
        )}
      </div>
      {file && (
        <ReadingFields
          editor={editor}
          found={found}
          errors={isCurrent && isOfField ? { [`${facts.option}`]: errorText(error) } : {}}
          needsEncoding={facts.reason === "EncodingUnclear"}
        />
      )}
    </>
  );
}
