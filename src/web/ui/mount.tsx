import { render, type ComponentType } from "preact";
import { readConfig, type SiteConfig } from "../config";
import { Icon } from "./icon";
import { Screen } from "./screen";

export interface PageProps {
  config: SiteConfig;
  /** The address after "#", which browsers send to no server. */
  fragment: string;
}

const NETWORK_TAGS = { mainnet: null, testnet: "Testnet", localnet: "Local chain" };

/** Not every host sends `frame-ancestors`, and a frame could dress this page's buttons up as something else. */
const FRAMED = { title: "Open this link in its own tab", text: "This page does not work inside another site." };

/** Draws a page, and starts it afresh whenever the fragment changes. */
export function mount(Page: ComponentType<PageProps>): void {
  const config = readConfig();
  const tag = NETWORK_TAGS[config.network];
  const draw = () =>
    render(
      <>
        <header>
          <Icon name="drop" />
          <span>{config.title}</span>
          {tag && <span class="tag warn">{tag}</span>}
        </header>
        {top === self ? (
          <Page key={location.hash} config={config} fragment={location.hash.slice(1)} />
        ) : (
          <Screen {...FRAMED} icon="alert" tone="warn" />
        )}
      </>,
      document.getElementById("page") ?? document.body,
    );
  addEventListener("hashchange", draw);
  draw();
}
