import Handlebars from "handlebars";
import { type Data, isPassed, type PassedHelper, type Reading, type Source, sourceOf } from "../engine.js";
import { findPartial } from "./handlebars-partials.js";

const PARTIAL_NAME = /\{\{~?#?>\s*["'[]?([^\s"'\]}~]+)/g;
const WORD = /(?<=\{\{[{~#^]*\s*|\(\s*|\belse\s+)[\w-]+/g;

/** Replaces a helper with the function in the sample data, and passes the same arguments as the new component. */
function standIn({ kind, readsHash }: PassedHelper, sample: unknown): (...args: unknown[]) => unknown {
  return (...args) => {
    const { hash }: Handlebars.HelperOptions = Object(args.pop());
    const named = readsHash || Object.keys(hash).length > 0 ? [{ hash }] : [];
    const result: unknown = typeof sample === "function" ? sample(...args, ...named) : undefined;
    return kind === "html" ? new Handlebars.SafeString(String(result ?? "")) : result;
  };
}

/** Registers what the app would: the partials that the template reaches, and the app's own helpers. */
export async function renderHandlebars(source: Source, data: Data, reading: Reading): Promise<string> {
  const engine = Handlebars.create();
  const sources = [source];
  for (const { file, text } of sources) {
    for (const [, name = ""] of text.matchAll(PARTIAL_NAME)) {
      const found = Object.hasOwn(engine.partials, name) ? undefined : findPartial(name, file, reading.root);
      if (!found) continue;
      const partial = sourceOf(found);
      engine.registerPartial(name, partial.text);
      sources.push(partial);
    }
    for (const name of new Set(text.match(WORD))) {
      const helper = reading.helper(name);
      if (isPassed(helper)) engine.registerHelper(name, standIn(helper, data[name]));
      else if (typeof helper === "object") engine.registerHelper(name, await helper.load());
    }
  }
  engine.registerHelper("log", () => "");
  return engine.compile(source.text)(data);
}
