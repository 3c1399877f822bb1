import * as base from "@react-email/editor/extensions";
import * as mail from "react-email";
import { Filled } from "../render/data.js";

export const Button = base.Button.extend({
  draggable: false,
  addAttributes: () => ({
    href: { default: "", parseHTML: (element) => element.dataset.href },
    alignment: { default: "left" },
  }),
  parseHTML: () => [{ tag: "div[data-type=button]" }],
  renderHTML: ({ node: { attrs } }) => [
    "div",
    { "data-type": "button", "data-href": attrs.href, alignment: attrs.alignment },
    ["span", { class: "node-button" }, 0],
  ],
  renderToReactEmail: ({ node, style, children }) => (
    <mail.Row>
      <mail.Column align={node.attrs?.alignment} style={{ padding: "8px 0 24px" }}>
        <Filled>
          <mail.Button href={node.attrs?.href} style={style}>
            {children}
          </mail.Button>
        </Filled>
      </mail.Column>
    </mail.Row>
  ),
});
