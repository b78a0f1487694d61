#!/usr/bin/env node
import { existsSync } from "node:fs";

const command = new URL("../dist/cli.js", import.meta.url);

if (existsSync(command)) {
  await import(command.href);
} else {
  console.error("This copy of linkdrop-kit is not built. In its checkout, `npm run package` builds and packs it.");
  process.exitCode = 1;
}
