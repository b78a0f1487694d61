import type { ByteString } from "../../shared/native";
import { Table } from "../../shared/table";
import { PREFIX } from "./prefixes";

/** The JSON text that an account keeps about itself. It stakes its own record, with or without a drop. */
export const funderMetadata = new Table(PREFIX.funderMetadata, { version: 1, json: "" as ByteString });
