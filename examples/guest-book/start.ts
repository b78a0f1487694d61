import { startLocalnet } from "../../tools/localnet/index";
import { launchGuestBook } from "./launch";

const { links } = await launchGuestBook(await startLocalnet(), 3);
console.log(`Each link opens the guest book with a trial account of its own:\n\n${links.join("\n")}\n`);
console.log("Press Ctrl+C to stop. The chain is then gone.");
