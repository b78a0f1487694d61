import { render, type ComponentType } from "preact";
import { readConfig, type SiteConfig } from "../config";
import { say, sayTitled } from "../languages/say";
import { Icon } from "./icon";
import { Screen } from "./screen";
import { keepTextLive } from "./translators";

export interface PageProps {
  config: SiteConfig;
  /** The address after "#", which browsers send to no server. */
  fragment: string;
}

/** Draws a page, and starts it afresh whenever the fragment changes. */
export function mount(Page: ComponentType<PageProps>, Footer?: ComponentType<{ redraw: () => void }>): void {
  const config = readConfig();
  const root = document.getElementById("page") ?? document.body;
  // Not every host sends `frame-ancestors`, and a frame could dress this page's buttons up as something else.
  const isFramed = top !== self;
  const draw = () =>
    render(
      <>
        <header>
          <Icon name="drop" />
          <span translate={false}>{config.title}</span>
          {config.network !== "mainnet" && <span class="tag warn">{say(config.network)}</span>}
        </header>
        {isFramed ? (
          <Screen {...sayTitled("framed")} icon="alert" tone="warn" />
        ) : (
          <Page key={location.hash} config={config} fragment={location.hash.slice(1)} />
        )}
        {Footer && <Footer redraw={draw} />}
      </>,
      root,
    );
  keepTextLive();
  // The page's HTML holds a message for when this script does not arrive.
  root.replaceChildren();
  addEventListener("hashchange", draw);
  draw();
}
