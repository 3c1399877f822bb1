import { EmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { RenderOptions } from "../../scaffolds/runtime/mail/render-email.js";
import type { Props, RenderedEmail, Template } from "../../scaffolds/runtime/mail/template.js";
import { withTimeout } from "../../scaffolds/runtime/mail/timeout.js";

/** Takes the place of runtime/render.ts, with the same time limit and error. A template here gives plain text. */
export async function renderEmail(
  { module }: Template,
  props: Props,
  { name, subject = "" }: RenderOptions,
): Promise<RenderedEmail> {
  try {
    const text = String(await withTimeout(10_000, "it", () => module.default(props as never)));
    return { subject, html: text, text };
  } catch (error) {
    throw new EmailError("render_failed", `"${name}" failed to render: ${messageOf(error)}.`, "");
  }
}
