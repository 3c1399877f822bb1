import { ts } from "ts-morph";
import { codebaseOf, fileOf } from "../source/codebase.js";
import { importedBy } from "../source/exports.js";
import { lookUp, outlineOf } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import { bare, cached, enclosingFunction, isCall, isFunction, rootOf } from "../source/syntax.js";
import { isOffered } from "../values/injection.js";
import { type Env, findFrame, type Site } from "../values/value.js";

/** Methods of the language's own values, which neither send nor register anything. */
const PLAIN =
  /^(join|split|slice|trim|includes|startsWith|endsWith|replace|replaceAll|toString|toFixed|toLowerCase|toUpperCase|toISOString|getTime|stringify|has|isArray|keys|values|entries|map|filter|some|every|reduce|forEach|sort|flatMap|then|catch|finally|allSettled)$/;
/** The same, unless the object is mail code, which may have a method of that name. */
const USUALLY_PLAIN = /^(log|warn|error|info|debug|push|parse|json|status|test|find)$/;

/** What an expression's value can come from, as far as its text shows. */
interface Hint {
  mentionsMail: boolean;
  parameters: ts.ParameterDeclaration[];
}

export interface Hints {
  /** False when the text alone shows that no mail code is in this value, which is then never worked out. */
  mayCarry(node: ts.Node, env: Env): boolean;
  /** False when the call itself can't be a send, a registration or a way to one. Its callbacks still may. */
  mayMatter(site: Site): boolean;
  /** Whether the value may depend on who calls: anything but a top-level name. */
  isGiven(node: ts.Node): boolean;
}

export function createHints(relevance: Relevance): Hints {
  const hintOf = cached((start: ts.Node): Hint => {
    const hint: Hint = { mentionsMail: false, parameters: [] };
    const seen = new Set<ts.Node>();
    const declared = (declaration: ts.Node, name: string): void => {
      if (seen.has(declaration)) return;
      seen.add(declaration);
      const holder = ts.isBindingElement(declaration)
        ? ts.walkUpBindingElementsAndPatterns(declaration)
        : declaration;
      if (!enclosingFunction(holder) || isFunction(holder) || ts.isClassLike(holder)) {
        hint.mentionsMail ||= relevance.has(holder);
      } else if (ts.isParameter(holder)) {
        hint.parameters.push(holder);
        hint.mentionsMail ||= isOffered(name, holder) || ts.isConstructorDeclaration(holder.parent);
        visit(holder.type);
        visit(holder.initializer);
      } else if (ts.isVariableDeclaration(holder)) {
        const loop = holder.parent.parent;
        visit(ts.isForOfStatement(loop) ? loop.expression : holder.initializer);
        for (const { right } of outlineOf(holder.getSourceFile()).assignments.get(name) ?? []) visit(right);
      }
    };
    const visit = (node: ts.Node | undefined): void => {
      if (!node || hint.mentionsMail) return;
      if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword)
        hint.mentionsMail = true;
      else if (ts.isStringLiteralLike(node)) hint.mentionsMail = relevance.hasWord(node.text);
      else if (isFunction(node) || (isCall(node) && importedBy(node)))
        hint.mentionsMail = relevance.has(node);
      else if (ts.isPropertyAccessExpression(node)) {
        hint.mentionsMail = isOffered(node.name.text, node);
        visit(node.expression);
      } else if (ts.isPropertyAssignment(node)) visit(node.initializer);
      else if (ts.isIdentifier(node)) {
        const declaration = lookUp(node.text, node);
        if (declaration) declared(declaration, node.text);
        else
          hint.mentionsMail = node.text === "exports" || node.text === "module" || isOffered(node.text, node);
      } else if (!ts.isTemplateExpression(node)) ts.forEachChild(node, visit);
    };
    visit(start);
    return hint;
  });

  const wasHanded = cached(
    ({ node, env }: Site): boolean => !!node.arguments?.some((argument) => mayCarry(argument, env)),
  );

  const mayCarry: Hints["mayCarry"] = (node, env) => {
    const { mentionsMail, parameters } = hintOf(node);
    return (
      mentionsMail ||
      parameters.some(({ parent }) => {
        const frame = findFrame(parent, env);
        return frame?.args !== undefined && (!frame.site || wasHanded(frame.site));
      })
    );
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
  });

  const isGiven = cached((node: ts.Node): boolean => {
    const root = rootOf(node);
    const declaration = root && lookUp(root.text, root);
    return (
      !declaration || enclosingFunction(declaration) !== undefined || ts.isElementAccessExpression(bare(node))
    );
  });

  return {
    mayCarry,
    isGiven,
    mayMatter(site) {
      const callee = bare(site.node.expression);
      if (isOtherCode(callee)) return wasHanded(site);
      const name = ts.isPropertyAccessExpression(callee) ? callee.name.text : "";
      return !PLAIN.test(name) && (!USUALLY_PLAIN.test(name) || mayCarry(callee, site.env));
    },
  };
}
