import { ts } from "ts-morph";
import { codebaseOf, fileOf } from "../source/codebase.js";
import { importedBy } from "../source/exports.js";
import { rootDeclarationOf } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import { cached, enclosingFunction, isFunction, unwrap } from "../source/syntax.js";
import { evaluate } from "../values/evaluate.js";
import { type Env, findFrame, type Lazy, type Site } from "../values/value.js";
import { createMentions } from "./mentions.js";

/** Built-in methods, which neither send nor register anything. */
const PLAIN =
  /^(join|split|slice|trim|includes|startsWith|endsWith|replace|replaceAll|toString|toFixed|toLowerCase|toUpperCase|toISOString|getTime|stringify|has|isArray|keys|values|entries|map|filter|some|reduce|forEach|sort|flatMap|then|catch|finally|allSettled)$/;
/** Likewise, unless the receiver is mail code with a method of the same name. */
const USUALLY_PLAIN = /^(log|warn|error|info|debug|push|parse|json|status|test|find|every)$/;

/** Methods that may send or queue work, even if the call mentions no mail code. */
const REACHES_OUT = /send|mail|reset|otp|invite|^(post|request|fetch|add|emit|publish)/i;

export interface Hints {
  /** False if the syntax alone shows that the value holds no mail code. It is then never evaluated. */
  mayCarry(node: ts.Node, env: Env): boolean;
  /** The arguments that may carry mail. */
  suspectsIn(site: Site): Lazy[];
  /** False if the call can't be, or lead to, a send or a registration. Its callbacks still may. */
  mayMatter(site: Site): boolean;
  /** Whether the value may depend on the caller, which is true of anything but a top-level name. */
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
    const declaration = rootDeclarationOf(callee);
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
    const declaration = rootDeclarationOf(node);
    return (
      !declaration ||
      enclosingFunction(declaration) !== undefined ||
      ts.isElementAccessExpression(unwrap(node))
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
      const callee = unwrap(site.node.expression);
      if (isOtherCode(callee)) return wasHanded(site);
      const name = ts.isPropertyAccessExpression(callee) ? callee.name.text : "";
      if (PLAIN.test(name)) return false;
      if (name === "" || REACHES_OUT.test(name) || mayCarry(callee, site.env)) return true;
      return !USUALLY_PLAIN.test(name) && wasHanded(site);
    },
  };
}
