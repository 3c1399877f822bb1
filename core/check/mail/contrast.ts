import { type Colord, colord, extend } from "colord";
import a11y from "colord/plugins/a11y";
import names from "colord/plugins/names";
import { quoted, type RawFinding } from "../finding.js";
import type { Element, MailRule } from "./document.js";

// The plugins' types are CommonJS, but Node loads their ESM builds.
extend([a11y, names] as unknown as Parameters<typeof extend>[0]);

/** WCAG's minimum for large text. Its 4.5 for small text would flag most grey footers, which are readable. */
const MIN_RATIO = 3;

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

/** The contrast against an image, a gradient or a transparent colour can't be computed. */
function solid(value: string): Colord | undefined {
  const colour = colord(value);
  return colour.isValid() && colour.alpha() === 1 ? colour : undefined;
}

export const contrast: MailRule = ({ elements }) =>
  elements.flatMap((element): RawFinding[] => {
    if (element.hidden || !/[\p{L}\p{N}]/u.test(element.ownText)) return [];
    const written = inherited(element, ({ style }) => style.color) ?? "#000000";
    const [foreground, background] = [solid(written), solid(inherited(element, ownBackground) ?? "#ffffff")];
    if (!foreground || !background || foreground.contrast(background) >= MIN_RATIO) return [];
    return [
      {
        severity: "warning",
        code: "low-contrast",
        message: `Text in ${foreground.toHex()} on ${background.toHex()} has a contrast of ${foreground.contrast(background)}:1.`,
        hint: `Aim for 4.5:1. It is at ${quoted(element.ownText)}.`,
        clues: [written, foreground.toHex(), element.ownText.slice(0, 20)],
      },
    ];
  });
