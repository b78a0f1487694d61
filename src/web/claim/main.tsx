import { loadLanguage, preferredLanguage } from "../languages/choice";
import { LanguageSwitch } from "../languages/switch";
import { mount } from "../ui/mount";
import { ClaimPage } from "./page";

void loadLanguage(preferredLanguage())
  .catch(() => loadLanguage("en"))
  .then(() => mount(ClaimPage, LanguageSwitch));
