import { type ByteString, logText, stringifyJson } from "./native";

/** The protocol fails a call that logs more than 16,384 bytes or 100 lines. The rest is kept for short notices. */
const MAX_LOG_BYTES = 15_000;
const MAX_LOG_LINES = 90;
const MAX_NOTICES = 8;

let loggedBytes = 0;
let loggedLines = 0;
let notices = 0;

/**
 * Logs a NEP-297 event, and never fails the call. A list too long for the log is cut, and `omitted` counts what is
 * missing; other data that does not fit becomes null.
 */
export function logEvent(standard: string, event: string, data: unknown, version = "1.0.0"): void {
  const head = `EVENT_JSON:{"standard":"${standard}","version":"${version}","event":"${event}","data":`;
  const room = loggedLines < MAX_LOG_LINES ? MAX_LOG_BYTES - loggedBytes - head.length : 0;
  const json = stringifyJson(data);
  if (json.length <= room) write(`${head}${json}}`);
  else if (notices++ < MAX_NOTICES) write(`${head}${cutToFit(data, room)}}`);
}

function cutToFit(data: unknown, room: number): ByteString {
  if (!Array.isArray(data)) return `null,"omitted":1`;
  const kept: ByteString[] = [];
  for (const item of data) {
    const json = stringifyJson(item);
    room -= json.length + 1;
    if (room < 0) break;
    kept.push(json);
  }
  return `[${kept.join(",")}],"omitted":${data.length - kept.length}`;
}

function write(line: ByteString): void {
  loggedBytes += line.length;
  loggedLines++;
  logText(line);
}
