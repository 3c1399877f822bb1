import { ts } from "ts-morph";
import { descendants, keyOf } from "../source/syntax.js";
import { evaluate } from "../values/evaluate.js";
import { field } from "../values/members.js";
import { texts } from "../values/value.js";
import type { EntryRule } from "./rule.js";
import { joinPath, pathOf, route } from "./support.js";

/** A route that is described by an object, for a loader that finds it at run time. */
export const endpoints: EntryRule = {
  file(source) {
    if (!source.text.includes("handler")) return [];
    return descendants(source, ts.isObjectLiteralExpression).flatMap((node) => {
      const keys = node.properties.map(({ name }) => keyOf(name));
      if (!keys.includes("method") || !keys.includes("handler")) return [];
      const described = evaluate(node, undefined);
      const path = pathOf(field(described, "path", "url"));
      if (!path?.startsWith("/")) return [];
      return texts(field(described, "method"))
        .flatMap((method) => route(method.toUpperCase(), joinPath(path), node, field(described, "handler")))
        .map((entry) => ({ ...entry, isFallback: true }));
    });
  },
};
