import test from "ava";
import { runDemo } from "../../src/playground/demo/index.ts";

test("the demo delivers all four kinds of asset to an existing account and to a new one", async (t) => {
  const lines = [];
  await runDemo((line) => lines.push(line.trim()));
  t.deepEqual(
    lines.filter((line) => line.startsWith("after")),
    [
      'after   101 NEAR, 10 DEMO, NFT "Badge 3", an entry in the guest book',
      'after   1 NEAR, 10 DEMO, NFT "Badge 2", an entry in the guest book',
    ],
  );
});
