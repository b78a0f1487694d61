// Writes .xlsx files from their XML, so that the reader is not tested against its own library's writer.
import { strToU8, zipSync } from "fflate";

const OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const MAIN = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="${OFFICE}"`;
const TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";

const escape = (text) => `${text}`.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const each = (items, write) => [...items].map(write).join("");
const indexIn = (map, key) => map.get(key) ?? map.set(key, map.size).size - 1;

const relationships = (targets) =>
  `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${each(
    targets,
    ([type, target], i) => `<Relationship Id="rId${i + 1}" Type="${OFFICE}/${type}" Target="${target}"/>`,
  )}</Relationships>`;

/**
 * `sheets` has each sheet's rows by its name, or `{ rows, isHidden, hiddenRows, hiddenColumn, merge }`. A cell is text,
 * a number, null, or `{ value, formula, format, error }`.
 */
export function workbook(sheets) {
  const [strings, formats] = [new Map(), new Map([["General", 0]])];
  function cellXml(cell, at) {
    const { value, formula, format = "General", error } = typeof cell === "object" ? cell : { value: cell };
    const isText = typeof value === "string";
    const type = error ? ' t="e"' : isText ? ' t="s"' : "";
    const saved = error ?? (isText ? indexIn(strings, value) : value);
    const inner = (formula ? `<f>${escape(formula)}</f>` : "") + (saved === undefined ? "" : `<v>${saved}</v>`);
    return `<c r="${at}" s="${indexIn(formats, format)}"${type}>${inner}</c>`;
  }
  function sheetXml({ rows, hiddenRows = [], hiddenColumn: hidden, merge }) {
    const data = each(rows, (cells, y) => {
      const inner = each(cells, (cell, x) =>
        cell === null ? "" : cellXml(cell, String.fromCharCode(65 + x) + (y + 1)),
      );
      return `<row r="${y + 1}"${hiddenRows.includes(y + 1) ? ' hidden="1"' : ""}>${inner}</row>`;
    });
    const columns = hidden ? `<cols><col min="${hidden}" max="${hidden}" width="9" hidden="1"/></cols>` : "";
    const merges = merge ? `<mergeCells><mergeCell ref="${merge}"/></mergeCells>` : "";
    return `<worksheet ${MAIN}>${columns}<sheetData>${data}</sheetData>${merges}</worksheet>`;
  }

  const list = Object.entries(sheets).map(([name, sheet]) => ({
    name,
    ...(Array.isArray(sheet) ? { rows: sheet } : sheet),
  }));
  const parts = [
    ...list.map((sheet, i) => ["worksheet", `worksheets/sheet${i + 1}.xml`, sheetXml(sheet)]),
    [
      "sharedStrings",
      "sharedStrings.xml",
      `<sst ${MAIN}>${each(strings.keys(), (text) => `<si><t>${escape(text)}</t></si>`)}</sst>`,
    ],
    [
      "styles",
      "styles.xml",
      `<styleSheet ${MAIN}><numFmts>${each(formats, ([code, i]) => `<numFmt numFmtId="${164 + i}" formatCode="${escape(code)}"/>`)}</numFmts>` +
        `<cellXfs>${each(formats, ([, i]) => `<xf numFmtId="${164 + i}"/>`)}</cellXfs></styleSheet>`,
    ],
  ];
  const tabs = each(
    list,
    ({ name, isHidden }, i) =>
      `<sheet name="${escape(name)}" sheetId="${i + 1}" r:id="rId${i + 1}"${isHidden ? ' state="hidden"' : ""}/>`,
  );
  const types = each(
    [["sheet.main", "workbook.xml"], ...parts],
    ([type, path]) => `<Override PartName="/xl/${path}" ContentType="${TYPE}.${type}+xml"/>`,
  );
  return archive({
    "[Content_Types].xml": `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${types}</Types>`,
    "_rels/.rels": relationships([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook ${MAIN}><sheets>${tabs}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships(parts),
    ...Object.fromEntries(parts.map(([, path, xml]) => [`xl/${path}`, xml])),
  });
}

export const archive = (texts) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(texts).map(([path, text]) => [path, strToU8(text)]))));
