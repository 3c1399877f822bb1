import { ts } from "ts-morph";
import { descendants, keyOf, nameOf } from "../source/syntax.js";
import { callables } from "../values/calls.js";
import { evaluate } from "../values/evaluate.js";
import { entriesOf, field } from "../values/members.js";
import { type EntryRule, entry } from "./rule.js";
import { decorator } from "./support.js";

const ROOT = /^(Mutation|Query)$/;
const RESOLVERS = /^(([A-Z]\w*)?Mutation|Query)$/;

/** Resolvers as decorated methods, or in a map. */
export const graphql: EntryRule = {
  method({ fn, decorators }) {
    const site = decorator(decorators, ROOT);
    const root = decorators.find(({ name }) => ROOT.test(name))?.name;
    return site ? [entry("route", `${root} ${nameOf(fn.node)}`, site.node, [fn])] : [];
  },
  file(source) {
    if (!/(Mutation|Query)\b/.test(source.text)) return [];
    const isHolder = (node: ts.Node): node is ts.PropertyAssignment | ts.VariableDeclaration =>
      (ts.isPropertyAssignment(node) || ts.isVariableDeclaration(node)) &&
      RESOLVERS.test(keyOf(node.name) ?? "");
    return descendants(source, isHolder).flatMap((holder) =>
      entriesOf(evaluate(holder.initializer, undefined)).map(([key, values]) =>
        entry(
          "route",
          `${keyOf(holder.name)} ${key}`,
          holder,
          callables([...values(), ...field(values(), "resolve")]),
        ),
      ),
    );
  },
};
