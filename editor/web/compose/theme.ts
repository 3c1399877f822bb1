import type { PanelGroup } from "@react-email/editor/plugins";
import { colord } from "colord";
import type { CSSProperties } from "react";
import type { Brand, FONTS, Theme } from "../../compose/document.js";

const MONO = "Menlo, Consolas, monospace";
const PANEL = "#f4f4f5";

const FAMILIES: Record<(typeof FONTS)[number], string | undefined> = {
  layout: undefined,
  serif: "Georgia, 'Times New Roman', serif",
  humanist: "'Trebuchet MS', Verdana, sans-serif",
  mono: MONO,
};

export const resolveTheme = (brand: Brand, theme: Theme): Brand => ({
  accent: theme.accent ?? brand.accent,
  text: theme.text ?? brand.text,
  heading: theme.heading ?? brand.heading,
  fontSize: theme.fontSize ?? brand.fontSize,
  radius: theme.radius ?? brand.radius,
});

/** An undefined value removes that style from the base theme. */
function stylesOf(brand: Brand, theme: Theme): Record<string, CSSProperties> {
  const { accent, text, heading, fontSize, radius } = resolveTheme(brand, theme);
  const px = (times: number): string => `${Math.round(fontSize * times)}px`;
  const fontFamily = FAMILIES[theme.font ?? "layout"];
  const type = (size: number, line: number): CSSProperties => ({
    fontFamily,
    fontSize: px(size),
    lineHeight: px(line),
  });
  const body = { ...type(1, 1.625), color: text };
  const bare = { paddingTop: undefined, paddingBottom: undefined };
  const list = { ...bare, padding: "0 0 0 26px", paddingLeft: undefined, color: text };
  const code = { backgroundColor: PANEL, color: "#18181b", fontFamily: MONO };
  return {
    reset: { margin: undefined, padding: undefined },
    h1: { margin: "0 0 20px", ...type(1.75, 2.25), fontWeight: 700, color: heading },
    h2: { margin: "28px 0 12px", ...type(1.3, 1.75), fontWeight: 700, color: heading },
    h3: { margin: "16px 0 6px", ...type(1.06, 1.5), fontWeight: 600, color: heading },
    paragraph: { margin: "0 0 16px", ...body },
    list: { margin: "0 0 16px", ...list },
    nestedList: { margin: 0, ...list },
    listItem: { ...bare, marginLeft: undefined, ...type(1, 1.625) },
    listParagraph: { margin: "0 0 4px", padding: undefined, ...body },
    blockquote: {
      margin: "0 0 16px",
      paddingLeft: "16px",
      borderLeft: "3px solid",
      borderLeftColor: accent,
    },
    link: { color: accent, textDecoration: "underline" },
    hr: { margin: "24px 0", border: "none", borderTop: "1px solid #8888884d" },
    image: { maxWidth: "100%", borderRadius: `${Math.min(radius, 16)}px` },
    button: {
      padding: "14px 24px",
      borderRadius: `${radius}px`,
      backgroundColor: accent,
      color: colord(accent).brightness() > 0.55 ? "#18181b" : "#ffffff",
      fontFamily,
      fontSize: px(1),
      fontWeight: 600,
    },
    inlineCode: { padding: "2px 5px", borderRadius: "4px", ...code, fontSize: "0.875em" },
    codeBlock: {
      margin: "0 0 16px",
      padding: "14px 16px",
      borderRadius: "8px",
      ...type(0.85, 1.3),
      ...code,
      whiteSpace: "pre-wrap",
    },
  };
}

/** The theme in the format of `EmailTheming`, which styles both the editor and the mail. */
export function panelsOf(brand: Brand, theme: Theme): PanelGroup[] {
  const inputs = Object.entries(stylesOf(brand, theme)).flatMap(([classReference, style]) =>
    Object.entries(style).map(([prop, value]) => ({
      label: prop,
      type: "text",
      classReference,
      prop,
      value,
    })),
  );
  // `EmailTheming` applies any CSS property, though its type lists only those that its inspector edits.
  return [{ title: "Brand", inputs } as PanelGroup];
}
