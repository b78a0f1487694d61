// What each release built and wrote. tests/releases/README.md describes the files.
import { readFileSync } from "node:fs";

export const FIRST_RELEASE = "4acd895";

/** Oldest first. */
export const RELEASES = [FIRST_RELEASE];

export const recordedFile = (release, name) => new URL(`../releases/recorded/${release}/${name}`, import.meta.url);

export const readRecorded = (release, name) => JSON.parse(readFileSync(recordedFile(release, name), "utf8"));

const defaultReleases = new Map();

/** Makes this process use a release's build of a contract, so that a test file of today's can be run against it. */
export const useReleased = (wasmName, release) => defaultReleases.set(wasmName, release);

export const defaultReleaseOf = (wasmName) => defaultReleases.get(wasmName);
