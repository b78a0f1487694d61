import { mount } from "../ui/mount";
import { DashboardPage } from "./page";

// The connector leaves a wallet's frame without the name that a screen reader needs.
new MutationObserver(() => {
  for (const frame of document.getElementsByTagName("iframe")) frame.title ||= "Your wallet";
}).observe(document.body, { childList: true, subtree: true });

mount(DashboardPage);
