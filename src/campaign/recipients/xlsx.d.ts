// The library exports this, and its own types leave it out.
import type { ParsingOptions, WorkBook } from "@e965/xlsx";

declare module "@e965/xlsx" {
  export function parse_zip(zip: object, options: ParsingOptions): WorkBook;
}
