// Vite loads this file from its source, beside the template, so that both get the same React.
import { renderEmail } from "../../../scaffolds/runtime/mail/render-email.js";
import type { TemplateModule } from "../../../scaffolds/runtime/mail/template.js";
import type { Rendered, RenderRequest } from "../../api.js";
import { preview } from "./preview.js";

export function renderPreview(
  module: TemplateModule,
  request: RenderRequest,
  required: string[] | undefined,
): Promise<Rendered> {
  return preview(module, request, required !== undefined, (props) =>
    renderEmail({ module, required: required ?? [] }, props, request),
  );
}
