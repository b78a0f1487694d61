// Every choice about how a spreadsheet is read.
import type { ReadOptions } from "../../../campaign";
import { ROLES } from "../../../campaign/create/summary";
import { Button } from "../../ui/controls";
import { Check, type Choices, Select, Text } from "../parts/fields";
import { More } from "../parts/layout";
import type { ResultOf } from "../work/in-worker";
import type { Editor } from "./editor";
import type { FieldErrors } from "./form";
import { COLUMN_USES, type ColumnUse, chosenUse, withUse } from "./remedies";

/** A sheet can have thousands of columns. A problem's own buttons reach any of them. */
const MOST_COLUMNS_SHOWN = 50;

const ENCODINGS: Choices = [
  ["", "Found automatically"],
  ["utf-8", "Unicode (UTF-8)"],
  ["windows-1252", "Western European"],
  ["macintosh", "Western European (Mac)"],
  ["windows-1250", "Central European"],
  ["windows-1257", "Baltic"],
  ["windows-1251", "Cyrillic"],
  ["koi8-r", "Cyrillic (KOI8-R)"],
  ["windows-1253", "Greek"],
  ["windows-1254", "Turkish"],
  ["windows-1255", "Hebrew"],
  ["windows-1256", "Arabic"],
  ["windows-874", "Thai"],
  ["windows-1258", "Vietnamese"],
  ["gbk", "Chinese, simplified"],
  ["big5", "Chinese, traditional"],
  ["shift_jis", "Japanese"],
  ["euc-kr", "Korean"],
];

const DECIMAL_MARKS: Choices = [
  ["", "Found automatically"],
  [".", "A point: 1,250.5"],
  [",", "A comma: 1.250,5"],
];

interface ReadingFieldsProps {
  editor: Editor;
  found?: ResultOf<"inspect">;
  errors: FieldErrors;
  /** The encoding is then asked for in plain sight. */
  needsEncoding: boolean;
}

export function ReadingFields({ editor: { form, change }, found, errors, needsEncoding }: ReadingFieldsProps) {
  const { reading } = form;
  const set = (options: ReadOptions) => change({ reading: { ...reading, ...options } });
  const bind = (option: "encoding" | "decimal" | "skipRows" | "keepRows") => ({
    value: reading[option] ?? "",
    error: errors[option],
    onInput: (value: string) => set({ [option]: value || undefined }),
  });
  const { sheet, sheets = [], uses = [] } = found?.source ?? {};
  const encoding = <Select label="Encoding" choices={ENCODINGS} {...bind("encoding")} />;
  const isEncodingShown = needsEncoding || reading.encoding !== undefined;

  function columnField(heading: string, index: number) {
    const [chosen, role] = [chosenUse(reading, heading), uses.find((use) => use.index === index)?.role];
    const choices: Choices = [
      ["", chosen ? "Automatic" : `Automatic: ${role ? ROLES[role] : "not used"}`],
      ...Object.entries(COLUMN_USES).map(([use, name]): Choices[number] => [use, `As ${name}`]),
      ["ignoreColumn", "Not used, only copied"],
    ];
    const choose = (use: string) => change({ reading: withUse(reading, heading, (use as ColumnUse) || undefined) });
    return <Select label={`Column “${heading}”`} choices={choices} value={chosen ?? ""} onInput={choose} />;
  }

  return (
    <>
      {isEncodingShown && <div class="pair">{encoding}</div>}
      <More title="Change how the file is read">
        <div class="pair">
          {sheet !== undefined && sheets.length > 1 && (
            <Select
              label="Sheet"
              choices={sheets.map((name) => [name, name])}
              value={sheet}
              onInput={(name) => change({ reading: { sheet: name } })}
            />
          )}
          {found?.columns.slice(0, MOST_COLUMNS_SHOWN).map(columnField)}
        </div>
        <div class="pair">
          <Text label="Rows to leave out" note="Such as 5, 7-9, or “hidden”." kind="name" {...bind("skipRows")} />
          <Text label="Rows in doubt to fund" note="The same, or “all”." kind="name" {...bind("keepRows")} />
          <Select label="Decimal mark" choices={DECIMAL_MARKS} {...bind("decimal")} />
          {!isEncodingShown && sheet === undefined && encoding}
        </div>
        <Check isOn={reading.header === false} onChange={(isOn) => set({ header: isOn ? false : undefined })}>
          The first row is a recipient, and not the columns' names
        </Check>
        <Check isOn={form.checksAccounts} onChange={(checksAccounts) => change({ checksAccounts })}>
          Check that each row's account exists, which takes a request for each
        </Check>
        <div class="buttons">
          <Button kind="secondary" onClick={() => change({ reading: {} })}>
            Undo these choices
          </Button>
        </div>
      </More>
    </>
  );
}
