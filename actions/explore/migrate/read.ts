import { EmailError } from "../../../scaffolds/runtime/errors.js";
import { type Data, partOf, type Reader, type Reading, type Source } from "../engines/engine.js";
import { type Piece, prop, usePart } from "../engines/form.js";
import { isDocument, sketch } from "./balance.js";
import { findWrapper, pairHalves, type Wrapper, withSlot } from "./layouts.js";

export const MAX_TEMPLATE_CHARACTERS = 500_000;

export interface Original {
  pieces: Piece[];
  /** The file of a layout that the template doesn't name itself. */
  layout?: string;
  render(data: Data): Promise<string>;
}

/** Reads a template, inside the layout that its app would put around it. */
export async function readOriginal(
  source: Source,
  reader: Reader,
  reading: Reading,
  layout: Wrapper | "none" | undefined,
): Promise<Original> {
  if (source.text.length > MAX_TEMPLATE_CHARACTERS) {
    throw new EmailError(
      "too_large",
      "It is longer than 500,000 characters.",
      "Move inlined pictures out of it.",
    );
  }
  const own = pairHalves(await reader.read(source, reading), reading);
  const wrapper =
    layout === "none"
      ? undefined
      : (layout ?? (isDocument(sketch(own)) ? undefined : findWrapper(source, reading.root)));
  if (!wrapper) return { pieces: own, render: (data) => reader.render(source, data, reading) };
  const around = withSlot(await reader.read(wrapper.source, reading), wrapper.body);
  const part = partOf(reading, wrapper.source.file, () => around, "layout");
  return {
    pieces: [usePart(part, prop, { children: own })],
    layout: wrapper.source.file,
    render: async (data) =>
      reader.render(
        wrapper.source,
        { ...data, [wrapper.body]: await reader.render(source, data, reading) },
        reading,
      ),
  };
}
