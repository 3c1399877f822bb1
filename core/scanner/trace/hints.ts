import { ts } from "ts-morph";
import { codebaseOf, fileOf } from "../source/codebase.js";
import { importedBy } from "../source/exports.js";
import { lookUp } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import { bare, cached, enclosingFunction, isFunction, rootOf } from "../source/syntax.js";
import { evaluate } from "../values/evaluate.js";
import { type Env, findFrame, type Lazy, type Site } from "../values/value.js";
import { createMentions } from "./mentions.js";

/** Methods of the language's own values, which neither send nor register anything. */
const PLAIN =
  /^(join|split|slice|trim|includes|startsWith|endsWith|replace|replaceAll|toString|toFixed|toLowerCase|toUpperCase|toISOString|getTime|stringify|has|isArray|keys|values|entries|map|filter|some|reduce|forEach|sort|flatMap|then|catch|finally|allSettled)$/;
/** The same, unless the object is mail code, which may have a method of that name. */
const USUALLY_PLAIN = /^(log|warn|error|info|debug|push|parse|json|status|test|find|every)$/;

/** Methods that may send, or pass work on, though nothing in the call mentions mail code. */
const REACHES_OUT = /send|mail|reset|otp|invite|^(post|request|fetch|add|emit|publish)/i;

export interface Hints {
  /** False when the text alone shows that no mail code is in this value, which is then never worked out. */
  mayCarry(node: ts.Node, env: Env): boolean;
  /** The arguments that may carry mail. */
  suspectsIn(site: Site): Lazy[];
  /** False when the call itself can't be a send, a registration or a way to one. Its callbacks still may. */
  mayMatter(site: Site): boolean;
  /** Whether the value may depend on who calls: anything but a top-level name. */
  isGiven(node: ts.Node): boolean;
}

export function createHints(relevance: Relevance): Hints {
  const mentionsOf = createMentions(relevance);

  const wasHanded = cached(
    ({ node, env }: Site): boolean => !!node.arguments?.some((argument) => mayCarry(argument, env)),
  );

  const mayCarry: Hints["mayCarry"] = (node, env) => {
    const { mail, parameters } = mentionsOf(node);
    if (mail) return true;
    for (const { parent } of parameters) {
      const frame = findFrame(parent, env);
      if (frame?.args !== undefined && (!frame.site || wasHanded(frame.site))) return true;
    }
    return false;
  };

  const isOtherCode = cached((callee: ts.Node): boolean => {
    const root = rootOf(callee);
    const declaration = root && lookUp(root.text, root);
    if (
      !declaration ||
      !ts.isIdentifier(callee) ||
      relevance.has(declaration) ||
      enclosingFunction(declaration)
    )
      return false;
    const imported = importedBy(declaration);
    return (
      isFunction(declaration) ||
      !!(imported && codebaseOf(callee).resolve(imported.specifier, fileOf(callee)))
    );
  }, new Map());

  const isGiven = cached((node: ts.Node): boolean => {
    const root = rootOf(node);
    const declaration = root && lookUp(root.text, root);
    return (
      !declaration || enclosingFunction(declaration) !== undefined || ts.isElementAccessExpression(bare(node))
    );
  }, new Map());

  return {
    mayCarry,
    isGiven,
    suspectsIn: ({ node, env }) =>
      (node.arguments ?? [])
        .map((argument) => (ts.isSpreadElement(argument) ? argument.expression : argument))
        .filter((argument) => mayCarry(argument, env))
        .map((argument) => () => evaluate(argument, env)),
    mayMatter(site) {
      const callee = bare(site.node.expression);
      if (isOtherCode(callee)) return wasHanded(site);
      const name = ts.isPropertyAccessExpression(callee) ? callee.name.text : "";
      if (PLAIN.test(name)) return false;
      if (name === "" || REACHES_OUT.test(name) || mayCarry(callee, site.env)) return true;
      return !USUALLY_PLAIN.test(name) && wasHanded(site);
    },
  };
}
