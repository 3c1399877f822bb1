import type { Reader } from "../../scanner/engines/engine.js";
import { readerFor } from "./placeholders.js";

export const reader: Reader = {
  read: async (source, reading) => (await readerFor(source.text)).read(source, reading),
  render: async (source, data, reading) => (await readerFor(source.text)).render(source, data, reading),
};
