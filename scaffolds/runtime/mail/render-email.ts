import { setImmediate as nextTurn } from "node:timers/promises";
import { render } from "@react-email/render";
import { createElement, type FunctionComponent, type ReactElement, Suspense } from "react";
import { fillText } from "./data.js";
import { EmailError, messageOf } from "./errors.js";
import { plainText } from "./plain-text.js";
import type { Props, RenderedEmail, Template } from "./template.js";
import { tidyHtml, tidySubject } from "./tidy-html.js";
import { TimeoutError, withTimeout } from "./timeout.js";

export interface RenderOptions {
  /** The template's name, for error messages. */
  name?: string | undefined;
  /** Replaces the template's own `subject`. */
  subject?: string | undefined;
  /** How long the render may take. Default: 10,000. */
  timeoutMs?: number | undefined;
}

const RENDER_TIMEOUT_MS = 10_000;

/** What React leaves where a component threw inside `<Suspense>`. */
const FAILED_BOUNDARY = "<!--$!-->";

export function missingProps(required: readonly string[], props: Props): string[] {
  return required.filter((name) => !Object.hasOwn(props, name) || (props[name] ?? "") === "");
}

/** Fills each `{{path}}`, and keeps the result to one line of limited length. */
export function fillSubject(subject: string, props: Props): string {
  return tidySubject(fillText(subject, props));
}

/**
 * A `<Suspense>` fallback that can abort the render that it is part of.
 *
 * `render` takes no abort signal, and React retries without end a component that always suspends, which keeps the
 * process busy and alive. An error in a component doesn't help: it fails only the nearest boundary. So this fallback
 * stays suspended until `abort`, and then suspends on a thenable whose `then` throws. React calls `then` outside any
 * component, where an error ends the whole render. If the render finishes first, React drops the fallback.
 */
function createAbortFallback(): { fallback: ReactElement; abort(): void } {
  let aborted = false;
  let wake = (): void => {};
  const woken = new Promise<void>((resolve) => {
    wake = resolve;
  });
  const failingThenable = {
    // biome-ignore lint/suspicious/noThenProperty: React has to take this for a promise.
    then(): never {
      throw new Error("The render was aborted.");
    },
  };
  return {
    fallback: createElement((): never => {
      throw aborted ? failingThenable : woken;
    }),
    abort() {
      aborted = true;
      wake();
    },
  };
}

/** In a render's first turn of the event loop React retries without yielding, which would block the timeout. */
function afterOneTurn(element: ReactElement): ReactElement {
  let ready = false;
  return createElement(() => {
    if (ready) return element;
    throw nextTurn().then(() => {
      ready = true;
    });
  });
}

async function renderWithTimeout(element: ReactElement, timeoutMs: number): Promise<string> {
  const { fallback, abort } = createAbortFallback();
  try {
    const root = createElement(Suspense, { fallback }, afterOneTurn(element));
    const html = await withTimeout(timeoutMs, "it", () => render(root));
    // Removes the two comments that React writes around the boundary above.
    return html.replace("<!--$--><!--$-->", "<!--$-->").replace("<!--/$--><!--/$-->", "<!--/$-->");
  } catch (error) {
    abort();
    if (!(error instanceof TimeoutError)) throw error;
    throw new Error(
      `${error.message}. An async component inside <Tailwind> never finishes: load its data first`,
    );
  }
}

async function renderHtml(
  { module }: Template,
  props: Props,
  label: string,
  timeoutMs: number,
): Promise<string> {
  try {
    // The props may come from a run's data, so they have no static type. The caller has checked `required`.
    const element = createElement(module.default as FunctionComponent<Props>, props);
    const html = await renderWithTimeout(element, timeoutMs);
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
  const html = await renderHtml(template, props, label, options.timeoutMs ?? RENDER_TIMEOUT_MS);
  const subject = options.subject ?? template.module.subject;
  return {
    subject: typeof subject === "string" ? fillSubject(subject, props) : "",
    html,
    text: plainText(html),
  };
}
