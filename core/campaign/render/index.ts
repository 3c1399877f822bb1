import { missingProps } from "../../../scaffolds/runtime/mail/render-email.js";
import type { Props, RenderedEmail } from "../../../scaffolds/runtime/mail/template.js";
import { hostPath } from "../../host/paths.js";
import { plural } from "../../host/words.js";
import { openTemplate, Unproven } from "../../templates/analysis/open.js";
import { divertingOutput, type LoadedTemplate } from "../../templates/load.js";
import { createFiller, tagPlaceholders, untagged } from "./placeholders.js";
import { type Body, createShapes, type Spliced } from "./shapes.js";
import { UnprovenValue } from "./stencil.js";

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

/** As a check, React also renders rows 1, 2, 4, 8… up to this one, and then each multiple of it. */
const SAMPLE_EVERY = 2048;

const isSampled = (row: number): boolean => (row & (row - 1)) === 0 || row % SAMPLE_EVERY === 0;

/** Renders the rows of a campaign. Throws `unknown_placeholder` for a `{{name}}` that is not a column. */
export async function createCampaignRenderer(
  original: LoadedTemplate,
  { fast, columns, subject = original.subject ?? "" }: CampaignOptions,
): Promise<CampaignRenderer> {
  const filler = createFiller(columns, subject, `The template "${original.name}"`);
  const open = await openTemplate(original, (syntax) =>
    tagPlaceholders(syntax, (name, offset) => {
      const { file, line } = syntax.placeOf(offset);
      filler.check(name, `${hostPath(original.root, file)}:${line}`);
    }),
  );
  const { template } = open;
  const shapes = fast ? await createShapes(open) : undefined;
  const rows = { tried: 0, fast: 0, full: 0 };
  let stopped = !fast;
  let why = fast ? "" : "the fast path is turned off";

  /** Renders a row on the fast path. If React has to render it instead, returns the reason. */
  async function splice(props: Props): Promise<Spliced | string> {
    if (!shapes || stopped || missingProps(template.required, props).length > 0) return why;
    try {
      return await divertingOutput(() => shapes.render(props));
    } catch (error) {
      if (error instanceof UnprovenValue) return error.message;
      // If the template itself threw, the full render throws the same error, with its line number.
      if (!(error instanceof Unproven)) return "the template's code runs only under React";
      [stopped, why] = [true, `the template uses ${error.message}`];
      return why;
    }
  }

  async function renderBody(props: Props): Promise<Body> {
    const spliced = await splice(props);
    if (typeof spliced !== "string" && !isSampled(++rows.tried) && !spliced.first && !stopped) {
      rows.fast++;
      return spliced;
    }
    const full = await template.render(props);
    const agree = typeof spliced !== "string" && spliced.html === full.html && spliced.text === full.text;
    if (typeof spliced === "string") why ||= spliced;
    else if (!agree) [stopped, why] = [true, "a sampled row differed from its full render"];
    rows[agree ? "fast" : "full"]++;
    return full;
  }

  return {
    render: async (props) => filler.fill(await renderBody(untagged(props)), props, open.plainText),
    report() {
      if (rows.fast === 0 && (stopped || rows.full > 0)) {
        return { path: "full", reason: `React rendered each row: ${why}.` };
      }
      const spliced = `Values were spliced into ${plural(shapes?.count() ?? 0, "shape")} of the template.`;
      if (rows.full === 0) return { path: "fast", reason: spliced };
      return { path: "mixed", reason: `${spliced} React rendered ${plural(rows.full, "row")}: ${why}.` };
    },
  };
}
