import { fillValue, isRecord } from "../../../scaffolds/runtime/mail/data.js";
import type { Props, RenderedEmail, TemplateModule } from "../../../scaffolds/runtime/mail/template.js";
import type { Rendered, RenderRequest } from "../../api.js";

/** As the page gets it. A value that JSON can't hold, such as an element, is left out. */
function asJson(value: unknown): unknown {
  try {
    return isRecord(value) && "$$typeof" in value ? undefined : JSON.parse(JSON.stringify(value));
  } catch {
    return undefined;
  }
}

/** A sample value that comes back unedited is the original again, so a Date stays a Date. */
function restore(edited: Props, samples: Props): Props {
  const unchanged = Object.entries(samples).filter(
    ([key, value]) => JSON.stringify(asJson(value)) === JSON.stringify(edited[key]),
  );
  return { ...edited, ...Object.fromEntries(unchanged) };
}

/** Works out a preview's props, and renders with them. With `exact`, no sample value is used. */
export async function preview(
  module: TemplateModule,
  { props: given, overlay }: RenderRequest,
  exact: boolean,
  render: (props: Props) => Promise<RenderedEmail>,
): Promise<Rendered> {
  const samples: Props = { ...module.default.PreviewProps };
  const data = exact ? { ...given } : given ? restore(given, samples) : samples;
  const filled = fillValue(overlay, data);
  // A step's prop that comes from a run's data has no value here, and the sample's stands in.
  const own = Object.entries(isRecord(filled) ? filled : {}).filter(([, value]) => value !== undefined);
  return {
    ...(await render({ ...data, ...Object.fromEntries(own) })),
    previewProps: Object.fromEntries(Object.entries(samples).map(([key, value]) => [key, asJson(value)])),
    ownSubject: typeof module.subject === "string" ? module.subject : undefined,
  };
}
