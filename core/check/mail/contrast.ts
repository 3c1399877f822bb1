import { type Colord, colord, extend } from "colord";
import a11y from "colord/plugins/a11y";
import names from "colord/plugins/names";
import { type Fault, quoted } from "../finding.js";
import type { Element, MailRule } from "./document.js";

// The plugins' types describe them as CommonJS, and what Node loads is ESM.
extend([a11y, names] as unknown as Parameters<typeof extend>[0]);

/** WCAG's floor for large text. Its 4.5 for small text would flag most grey footers, which people can read. */
const LEAST_RATIO = 3;

function inherited(
  element: Element | undefined,
  read: (each: Element) => string | undefined,
): string | undefined {
  return element && (read(element) ?? inherited(element.parent, read));
}

function ownBackground({ style, attributes }: Element): string | undefined {
  const value =
    style["background-image"] ?? attributes.background ?? style["background-color"] ?? style.background;
  return value === "transparent" || value === "none" ? undefined : (value ?? attributes.bgcolor);
}

/** An image, a gradient or a see-through colour can't be judged from here. */
function solid(value: string): Colord | undefined {
  const colour = colord(value);
  return colour.isValid() && colour.alpha() === 1 ? colour : undefined;
}

export const contrast: MailRule = ({ elements }) =>
  elements.flatMap((element): Fault[] => {
    if (element.hidden || !/[\p{L}\p{N}]/u.test(element.ownText)) return [];
    const written = inherited(element, ({ style }) => style.color) ?? "#000000";
    const [ink, paper] = [solid(written), solid(inherited(element, ownBackground) ?? "#ffffff")];
    if (!ink || !paper || ink.contrast(paper) >= LEAST_RATIO) return [];
    return [
      {
        severity: "warning",
        code: "low-contrast",
        message: `Text in ${ink.toHex()} on ${paper.toHex()} has a contrast of ${ink.contrast(paper)}:1.`,
        hint: `Aim for 4.5:1. It is at ${quoted(element.ownText)}.`,
        clues: [written, ink.toHex(), element.ownText.slice(0, 20)],
      },
    ];
  });
