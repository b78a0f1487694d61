import { Command } from "commander";
import { withExamples } from "../options";
import type { Terminal } from "../terminal";

export function demoCommand(terminal: Terminal): Command {
  const command = new Command("demo")
    .summary("watch links being funded, claimed and refunded")
    .description("Funds, claims and refunds a few links on a chain of its own. It needs no network and no account.")
    .action(async () => {
      const { runDemo } = await import("../../playground/demo/index");
      const lines: string[] = [];
      await runDemo((line) => (terminal.json ? lines.push(line) : terminal.output(`${line}\n`)));
      terminal.result({ lines }, []);
    });
  return withExamples(command, "linkdrop demo");
}
