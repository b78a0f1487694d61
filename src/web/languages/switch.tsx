import { useState } from "preact/hooks";
import { Icon } from "../ui/icon";
import { Notice } from "../ui/screen";
import { chooseLanguage, isLanguage, LANGUAGES } from "./choice";
import { say, sayTitled } from "./say";

export function LanguageSwitch({ redraw }: { redraw: () => void }) {
  const [hasFailed, setFailed] = useState(false);
  async function choose(code: string) {
    if (!isLanguage(code)) return;
    const isLoaded = await chooseLanguage(code).then(
      () => true,
      () => false,
    );
    setFailed(!isLoaded);
    redraw();
  }
  return (
    <footer>
      <label class="language">
        <Icon name="globe" />
        <select
          aria-label={say("language")}
          translate={false}
          value={document.documentElement.lang}
          onChange={({ currentTarget }) => choose(currentTarget.value)}
        >
          {Object.entries(LANGUAGES).map(([code, { name }]) => (
            <option key={code} value={code} lang={code}>
              {name}
            </option>
          ))}
        </select>
      </label>
      {hasFailed && <Notice {...sayTitled("scriptMissing")} />}
    </footer>
  );
}
