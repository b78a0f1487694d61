// A browser's translator swaps text nodes for elements of its own. Preact would go on writing to the old nodes, and the
// words on screen would freeze. So each run of text gets an element, which is replaced whenever the text changes.
import { Fragment, h, options, type ComponentChildren, type VNode } from "preact";

const RUN = "text-run";
const TEXT_ONLY = [RUN, "option", "textarea", "title"];

const isText = (child: unknown) => typeof child === "string" || typeof child === "number";

/** The list keeps its length, since Preact tells children apart by their places. */
function wrapRuns(children: ComponentChildren[]): ComponentChildren[] {
  let run = "";
  return children.map((child, index) => {
    if (!isText(child)) return child;
    run += child;
    if (isText(children[index + 1])) return null;
    const text = run;
    run = "";
    return text.trim() === "" ? text : h(RUN, { key: `${index} ${text}` }, text);
  });
}

export function keepTextLive(): void {
  const previous = options.vnode;
  options.vnode = (vnode: VNode<{ children?: ComponentChildren }>) => {
    const { type, props } = vnode;
    const children = Array.isArray(props.children) ? props.children : [props.children];
    const holdsMarkup = type === Fragment || (typeof type === "string" && !TEXT_ONLY.includes(type));
    if (holdsMarkup && children.some(isText)) props.children = wrapRuns(children);
    previous?.(vnode);
  };
}
