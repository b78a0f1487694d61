import { mock } from "node:test";
import test from "ava";
import { Progress } from "../../src/cli/progress.ts";

function watch(t, isTTY) {
  mock.timers.enable({ apis: ["Date", "setInterval"] });
  t.teardown(() => mock.timers.reset());
  const written = [];
  return { written, progress: new Progress({ isTTY, write: (text) => written.push(text) }) };
}

function wait(ms) {
  for (let passed = 0; passed < ms; passed += 100) mock.timers.tick(100);
}

test.serial("a log gets a line every five seconds, also while the work waits, and none once it is done", (t) => {
  const { written, progress } = watch(t, false);
  progress.update("Adding links", 0, 1000);
  wait(1000);
  progress.update("Adding links", 100, 1000);
  wait(9000);
  progress.update("Adding links", 1000, 1000);
  wait(9000);
  t.deepEqual(written, [
    "Adding links: 100 of 1000, about 45 s left\n",
    "Adding links: 100 of 1000, about 2 min left\n",
  ]);
});

test.serial("the time left goes by this run's pace, not by what an earlier run did", (t) => {
  const { written, progress } = watch(t, false);
  progress.update("Voiding links", 5000, 7000);
  progress.update("Voiding links", 5001, 7000);
  wait(5000);
  t.deepEqual(written, ["Voiding links: 5001 of 7000, about 2 h 47 min left\n"]);
});

test.serial("a terminal redraws one line, guesses no time before the first step, and is left clean", (t) => {
  const { written, progress } = watch(t, true);
  progress.update("Drawing codes", 0, 21);
  wait(100);
  progress.update("Drawing codes", 1, 21);
  wait(100);
  progress.end();
  t.deepEqual(written.join("").split("\r\x1b[K"), [
    "",
    "Drawing codes: 0 of 21",
    "Drawing codes: 1 of 21, about 4 s left",
    "",
  ]);
});
