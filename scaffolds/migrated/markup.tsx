// What HTML mail needs and JSX can't say.
import { type CSSProperties, createElement, type ReactElement, type ReactNode } from "react";

/**
 * Writes HTML as it is, such as a conditional comment for Outlook. Never give it text from a user.
 * React writes raw HTML only inside an element, so this steps out of one that shows nothing.
 */
export function RawHtml({ html }: { html: string }): ReactElement {
  return <style dangerouslySetInnerHTML={{ __html: `</style>${html}<style>` }} />;
}

/** An element that React's types don't list, such as `font` or `o:p`. */
export function Tag({
  is,
  ...props
}: {
  is: string;
  children?: ReactNode;
  [name: string]: unknown;
}): ReactElement {
  return createElement(is, props);
}

/** Attributes that React writes but its types don't list, such as `bgcolor`. */
export function attrs(attributes: Record<string, unknown>): object {
  return attributes;
}

/** Styles that an object can't hold: `mso-` properties, or one property twice as a fallback. */
export function css(text: string): CSSProperties {
  // React writes a value as it is, so all that follows the first colon can be one.
  const [, name, rest] = /([\w-]+)\s*:([\s\S]*?)[\s;]*$/.exec(text) ?? [];
  if (!name) return {};
  const key = name.startsWith("--")
    ? name
    : name.toLowerCase().replace(/-./g, (part) => part.slice(1).toUpperCase());
  return { [key]: rest };
}

export function toText(value: unknown): string {
  return String(value ?? "");
}

export function escapeHtml(value: unknown): string {
  return toText(value).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Handlebars takes an empty list as false. */
export function isFilled(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}
