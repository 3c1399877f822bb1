import type { Props, RenderedEmail } from "../../../scaffolds/runtime/mail/template.js";
import { marker, splitAtMarkers } from "../../templates/analysis/markers.js";
import type { OpenTemplate } from "../../templates/analysis/open.js";
import { htmlStencil, UnprovenValue } from "./stencil.js";
import { textStencil } from "./text-stencil.js";
import { createTracer } from "./trace.js";

export const MAX_SHAPES = 256;

/** Bounds memory where shapes are large, as with long lists. A starter template has under 2,000 tokens. */
const MAX_TOKENS = 2_000_000;

export type Body = Omit<RenderedEmail, "subject">;

/** `first` is true for the first row of its shape. */
export type Spliced = Body & { first: boolean };

interface Shape {
  tokens: unknown[];
  splice: Promise<(values: string[]) => Body>;
}

export interface Shapes {
  /** Throws `Unproven`, `UnprovenValue`, or what the template threw. */
  render(props: Props): Promise<Spliced>;
  count(): number;
}

function same(a: unknown[], b: unknown[]): boolean {
  for (let index = 0; index < a.length; index++) {
    if (a[index] !== b[index] && !Object.is(a[index], b[index])) return false;
  }
  return true;
}

/** Has React render each shape of a template once, and splices each row's values into that. */
export async function createShapes(open: OpenTemplate): Promise<Shapes> {
  const probe = await open.render(open.element("img", { src: marker(0) }));
  const images = splitAtMarkers(probe.html).filter((piece) => typeof piece !== "string").length === 1;
  const tracer = createTracer(open, { images });
  const byLength = new Map<number, Shape[]>();
  let count = 0;
  let size = 0;

  async function build(tokens: unknown[]): Shape["splice"] {
    const { node, holes } = tracer.rebuild(tokens);
    const marked = (await open.render(node)).html;
    const writeHtml = htmlStencil(marked, holes);
    const writeText = textStencil(marked, holes, open.plainText);
    return (values) => {
      const html = writeHtml(values);
      return { html, text: writeText(values) ?? open.plainText(html) };
    };
  }

  return {
    count: () => count,
    async render(props) {
      const { shape: tokens, values } = tracer.trace(props);
      const alike = byLength.get(tokens.length) ?? [];
      let shape = alike.find((other) => same(other.tokens, tokens));
      const first = !shape;
      if (!shape) {
        if (count >= MAX_SHAPES || size + tokens.length > MAX_TOKENS) {
          throw new UnprovenValue(
            "the rows differ in too many ways (styles, Markdown or list lengths) to keep each shape",
          );
        }
        count++;
        size += tokens.length;
        shape = { tokens, splice: build(tokens) };
        byLength.set(tokens.length, [...alike, shape]);
      }
      const { html, text } = (await shape.splice)(values);
      return { html, text, first };
    },
  };
}
