#!/usr/bin/env node
import { systemCode } from "./errors";
import { run } from "./run";

// A reader such as `head` may close the pipe early, which is no reason to stop halfway through a payment.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (systemCode(error) !== "EPIPE") throw error;
  });
}

process.exitCode = await run(process.argv.slice(2), process);
