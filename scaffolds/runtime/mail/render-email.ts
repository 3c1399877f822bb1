import { createElement, type FunctionComponent } from "react";
import { fillText } from "./data.js";
import { EmailError, messageOf } from "./errors.js";
import { plainText } from "./plain-text.js";
import { renderWithTimeout } from "./render-timeout.js";
import type { Props, RenderedEmail, Template } from "./template.js";
import { tidyHtml, tidySubject } from "./tidy-html.js";

export interface RenderOptions {
  /** Names the template in errors. */
  name?: string | undefined;
  /** Takes the place of the template's own `subject`. */
  subject?: string | undefined;
}

/** What React leaves where a component threw inside `<Suspense>`. */
const FAILED_BOUNDARY = "<!--$!-->";

export function missingProps(required: readonly string[], props: Props): string[] {
  return required.filter((name) => !Object.hasOwn(props, name) || (props[name] ?? "") === "");
}

/** Fills each `{{path}}`, and keeps the result to one line of limited length. */
export function fillSubject(subject: string, props: Props): string {
  return tidySubject(fillText(subject, props));
}

async function renderHtml({ module }: Template, props: Props, label: string): Promise<string> {
  try {
    // Props come from a run's data, so only `required` can vouch for them here.
    const html = await renderWithTimeout(createElement(module.default as FunctionComponent<Props>, props));
    if (html.includes(FAILED_BOUNDARY)) throw new Error("a component threw inside <Suspense>");
    return tidyHtml(html);
  } catch (cause) {
    const message = `${label} failed to render: ${messageOf(cause)}`;
    throw Object.assign(new EmailError("render_failed", message, "Correct the template or its props."), {
      cause,
    });
  }
}

/** Renders once, and derives the text part from the HTML. */
export async function renderEmail(
  template: Template,
  props: Props,
  options: RenderOptions = {},
): Promise<RenderedEmail> {
  const label = options.name ? `The template "${options.name}"` : "The template";
  const missing = missingProps(template.required, props);
  if (missing.length > 0) {
    const hint = "Pass a value for each. Sample values from PreviewProps are never sent.";
    throw new EmailError("missing_props", `${label} needs ${missing.join(", ")}.`, hint, { missing });
  }
  const html = await renderHtml(template, props, label);
  const subject = options.subject ?? template.module.subject;
  return {
    subject: typeof subject === "string" ? fillSubject(subject, props) : "",
    html,
    text: plainText(html),
  };
}
