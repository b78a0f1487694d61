import { runDemo } from "./index";

await runDemo(console.log);
