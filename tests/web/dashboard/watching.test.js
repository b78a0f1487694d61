import test from "ava";
import { Ration } from "../../../src/web/dashboard/manage/ration.ts";
import { withSighting } from "../../../src/web/dashboard/manage/sightings.ts";

function spent(count, now) {
  const ration = new Ration(1000, 3);
  for (let request = 0; request < count; request++) ration.spend(now);
  return ration;
}

test("a ration saves up no more than its burst, however long it was idle", (t) => {
  t.true(spent(3, 1e9).isFree(1e9));
  t.false(spent(4, 1e9).isFree(1e9));
});

test("a long reading is paid for by as long a wait", (t) => {
  t.false(spent(103, 0).isFree(99_999));
  t.true(spent(103, 0).isFree(100_000));
});

test("a count that is not new adds nothing to the chart, nor does a lagging node's lower one", (t) => {
  const seen = [[10, 5]];
  t.is(withSighting(seen, [20, 5]), seen);
  t.is(withSighting(seen, [20, 4]), seen);
});

test("the chart of a long campaign stays small, and keeps its two ends", (t) => {
  let seen = [];
  for (let claims = 0; claims <= 5000; claims++) seen = withSighting(seen, [claims * 10, claims]);
  t.true(seen.length <= 200);
  t.deepEqual(seen[0], [0, 0]);
  t.deepEqual(seen.at(-1), [50_000, 5000]);
});
