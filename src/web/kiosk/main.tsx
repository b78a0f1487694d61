import { readConfig } from "../config";
import { loadLanguage, preferredLanguage } from "../languages/choice";
import { LanguageSwitch } from "../languages/switch";
import { mount } from "../ui/mount";
import { KioskPage } from "./page";
import { hideSeed } from "./stand";

// This comes before anything that waits, and before the page's own listener.
hideSeed(readConfig());
addEventListener("hashchange", () => hideSeed(readConfig()));

void loadLanguage(preferredLanguage())
  .catch(() => loadLanguage("en"))
  .then(() => mount(KioskPage, LanguageSwitch));
