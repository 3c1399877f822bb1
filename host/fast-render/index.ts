import type { Props, RenderedEmail } from "../../scaffolds/runtime/template.js";
import type { LoadedTemplate } from "../templates/load.js";

export interface CampaignOptions {
  fast: boolean;
  /** Takes the place of the template's own `subject`. */
  subject?: string | undefined;
  /** The names that a `{{placeholder}}` may have. */
  columns: string[];
}

export interface RenderReport {
  path: "fast" | "full" | "mixed";
  reason: string;
}

export interface CampaignRenderer {
  render(props: Props): Promise<RenderedEmail>;
  /** Which path the rows so far have taken, and why. */
  report(): RenderReport;
}

export async function createCampaignRenderer(
  template: LoadedTemplate,
  options: CampaignOptions,
): Promise<CampaignRenderer> {
  return {
    render: (props) => template.render(props, { subject: options.subject }),
    report: () => ({ path: "full", reason: "Every row was rendered by React." }),
  };
}
