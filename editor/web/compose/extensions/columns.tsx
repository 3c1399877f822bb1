import type { NodeRendererComponent } from "@react-email/editor/core";
import * as base from "@react-email/editor/extensions";
import type { KeyboardShortcutCommand } from "@tiptap/core";
import { Children, type CSSProperties, Fragment } from "react";
import * as mail from "react-email";
import { columnPercent, GAP_PERCENT } from "./widths.js";

/** Narrower than this, columns stack. */
const STACK_BELOW = 420;

/**
 * Stacks columns without a media query, which a template's body can't add. The width is huge in a narrow parent, so
 * `maxWidth` applies, and negative in a wide one, so `minWidth` does. Outlook ignores all three, and shows table cells.
 */
const fluid = (percent: number): CSSProperties => ({
  display: "inline-block",
  width: `calc((${STACK_BELOW}px - 100%) * 1000)`,
  minWidth: `${percent}%`,
  maxWidth: "100%",
  verticalAlign: "top",
  fontSize: "16px",
});

const renderColumns: NodeRendererComponent = ({ children }) => {
  const percent = columnPercent(Children.count(children));
  return (
    // With a font size, any white space between the cells would push the last one down.
    <mail.Row style={{ tableLayout: "fixed", fontSize: 0 }}>
      {Children.map(children, (child, index) => (
        <Fragment>
          {index > 0 && <mail.Column width={`${GAP_PERCENT}%`} style={{ display: "inline-block" }} />}
          <mail.Column width={`${percent}%`} style={fluid(percent)}>
            {child}
          </mail.Column>
        </Fragment>
      ))}
    </mail.Row>
  );
};

const Column = base.ColumnsColumn.extend({
  addAttributes: () => ({}),
  renderToReactEmail: ({ children }) => children,
  addKeyboardShortcuts() {
    const { Backspace, ...others }: Record<string, KeyboardShortcutCommand> = this.parent?.() ?? {};
    // Only inside a column: on the line below, the editor's handler would delete the columns and their content.
    const inside: KeyboardShortcutCommand = (props) =>
      this.editor.isActive(this.name) && Backspace?.(props) === true;
    return { ...others, Backspace: inside };
  },
});

export const COLUMNS = [
  ...[base.TwoColumns, base.ThreeColumns].map((columns) =>
    columns.extend({ addAttributes: () => ({}), renderToReactEmail: renderColumns }),
  ),
  Column,
];
