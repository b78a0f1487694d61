// What each release built and wrote. tests/releases/README.md describes the files.
import { readFileSync } from "node:fs";

export const FIRST_RELEASE = "4acd895";

/** Oldest first. */
export const RELEASES = [FIRST_RELEASE];

export const recordedFile = (release, name) => new URL(`../releases/recorded/${release}/${name}`, import.meta.url);

export const readRecorded = (release, name) => JSON.parse(readFileSync(recordedFile(release, name), "utf8"));
