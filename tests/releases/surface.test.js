// Fails when anything that a release offered or stored is gone or has changed, and never when something is added.
import test from "ava";
import { readRecorded, RELEASES } from "../support/releases.js";
import { TODAY } from "./command.js";
import { lostFrom, PARTS } from "./surface/index.js";

/** A corrected wrong result is no break. Each entry says why the release was wrong. */
const CORRECTED = [
  // A root that ignores this option makes an account with no code, so trial links carry a loader.
  /^try\.campaign\.json .* use_global_contract_hash is gone$/,
];

for (const [part, { take }] of Object.entries(PARTS)) {
  test.serial(`nothing is lost from the released ${part}`, async (t) => {
    const today = JSON.parse(JSON.stringify(await take(TODAY)));
    for (const release of RELEASES) {
      const losses = lostFrom(part, readRecorded(release, `surface/${part}.json`), today);
      t.deepEqual(
        losses.filter((loss) => !CORRECTED.some((corrected) => corrected.test(loss))),
        [],
        `lost since ${release}`,
      );
    }
  });
}
