import { ts } from "ts-morph";
import { type Codebase, filesMatching } from "./codebase.js";
import { declaredBy, exportsOf, type Imported, importedBy } from "./exports.js";
import {
  cached,
  calleeName,
  contains,
  descendants,
  escapeRegExp,
  namePath,
  rootOf,
  unwrap,
} from "./syntax.js";

/** One top-level statement, or one binding of an import. */
interface Unit {
  node: ts.Node;
  declares: string[];
  /** Its identifiers and short strings. */
  words: Set<string>;
  imports: Imported[];
}

/**
 * The top-level statements that may be related to mail: those that use a provider, those that mention one of them, and
 * so on through the importers. It includes too much rather than too little, because it only limits what is parsed and
 * walked. The tracer decides later what really sends.
 */
export interface Relevance {
  /** In the order found, so the senders come first. */
  files: Map<string, Set<ts.Node>>;
  has(node: ts.Node): boolean;
  /** Whether the node is in a statement that `add` selected. Such code may send without mentioning other mail code. */
  isSeed(node: ts.Node): boolean;
  /** Whether `addWords` was given this one. */
  hasWord(word: string): boolean;
  /** Adds the statements that pass the test, and those that depend on them. True if any was new. */
  add(files: Iterable<string>, test: (unit: Unit) => boolean): boolean;
  /** Adds every statement, in any file, that holds one of these identifiers or strings. */
  addWords(words: string[], quoted?: boolean): boolean;
}

const MAX_WORD = 100;
const ADDS = /^(use|route|register|post|put|patch|all)$/;
/** An auth library's options may send mail, and nearly every route reads the session. That read is not a send. */
const READS_SESSION = /getServerSession$|\.api\.getSession$/;
const MAKES_AUTH = /^(NextAuth|SvelteKitAuth)$/;
/** Code that uses these hooks runs in the browser, so the entry point is the server action that it calls. */
const USES_HOOKS = /\buse(State|Effect|Action|ActionState|Form|Transition)[(<]/;
const TAKES_ALL = /import\s*\*|export\s*\*|require\s*\(|import\s*\(/;

const { CallExpression, ImportClause, Identifier, StringLiteral, NoSubstitutionTemplateLiteral } =
  ts.SyntaxKind;
const WORDS = new Set([Identifier, StringLiteral, NoSubstitutionTemplateLiteral]);

function readsSession(call: ts.CallExpression): boolean {
  return calleeName(call).endsWith("Session") && READS_SESSION.test(namePath(call.expression).join("."));
}

function unitOf(node: ts.Node, declares: string[]): Unit {
  const unit: Unit = { node, declares, words: new Set(), imports: [] };
  const visit = (child: ts.Node): void => {
    const { kind } = child;
    if (WORDS.has(kind)) {
      const { text } = child as ts.Identifier | ts.StringLiteralLike;
      if (text.length < MAX_WORD) unit.words.add(text);
      return;
    }
    if (kind === CallExpression && readsSession(child as ts.CallExpression)) return;
    const imported = importedBy(child);
    if (imported) unit.imports.push(imported);
    if (kind !== ImportClause) ts.forEachChild(child, visit);
  };
  visit(node);
  return unit;
}

function unitsOfStatement(statement: ts.Statement): Unit[] {
  if (ts.isImportDeclaration(statement)) {
    const clause = statement.importClause;
    const bindings = clause?.namedBindings;
    const named = bindings && ts.isNamedImports(bindings) ? bindings.elements : [bindings];
    return [clause, ...named].flatMap((node) => (node?.name ? [unitOf(node, [node.name.text])] : []));
  }
  if (ts.isImportEqualsDeclaration(statement)) return [unitOf(statement, [statement.name.text])];
  if (
    ts.isExportDeclaration(statement) &&
    statement.exportClause &&
    ts.isNamedExports(statement.exportClause)
  ) {
    return statement.exportClause.elements.map((element) => unitOf(element, []));
  }
  const names = declaredBy(statement).map(([name]) => name);
  return [unitOf(statement, names.length > 0 ? names : changedBy(statement))];
}

/** `router.post(…)`, `mount(router)` and `service.send = …` change a variable that is declared elsewhere. */
function changedBy(statement: ts.Statement): string[] {
  const targets: ts.Node[] = descendants(statement, ts.isCallExpression).filter((call) =>
    ADDS.test(calleeName(call)),
  );
  if (ts.isExpressionStatement(statement)) {
    const expression = unwrap(statement.expression);
    targets.push(ts.isBinaryExpression(expression) ? expression.left : expression);
    if (ts.isCallExpression(expression) && ts.isIdentifier(expression.expression))
      targets.push(...expression.arguments.filter(ts.isIdentifier));
  }
  return targets
    .flatMap((target) => rootOf(target)?.text ?? [])
    .filter((name) => name !== "module" && name !== "require");
}

function isMadeByAuth(node: ts.Node): boolean {
  const made = ts.isBindingElement(node) && ts.walkUpBindingElementsAndPatterns(node).initializer;
  return !!made && ts.isCallExpression(made) && MAKES_AUTH.test(calleeName(made));
}

const unitsOf = cached((source: ts.SourceFile): Unit[] => source.statements.flatMap(unitsOfStatement));

export function createRelevance(codebase: Codebase): Relevance {
  const files = new Map<string, Set<ts.Node>>();
  const exported = new Map<string, Set<string>>();
  const pending = new Set<string>();
  const seeds = new Set<ts.Node>();
  const searched = new Set<string>();

  const exportedBy = (specifier: string, importer: string): Set<string> =>
    exported.get(codebase.resolve(specifier, importer) ?? "") ?? new Set();

  const spread = (source: ts.SourceFile, marked: Set<ts.Node>): void => {
    const units = unitsOf(source);
    const isRelevant = ({ specifier, name }: Imported): boolean => {
      const names = exportedBy(specifier, source.fileName);
      return names.has(name) || names.has("*") || (name === "*" && names.size > 0);
    };
    const queue = units.filter((unit) => marked.has(unit.node) || unit.imports.some(isRelevant));
    for (const unit of queue) marked.add(unit.node);
    for (const { declares } of queue) {
      for (const unit of units) {
        if (marked.has(unit.node) || !declares.some((name) => unit.words.has(name))) continue;
        marked.add(unit.node);
        queue.push(unit);
      }
    }
    // Also mark the statements that declare or change any of the same names.
    const changed = new Set(queue.flatMap(({ declares }) => declares));
    for (const unit of units) if (unit.declares.some((name) => changed.has(name))) marked.add(unit.node);
  };

  const update = (file: string): void => {
    const source = codebase.parse(file);
    if (!source) return;
    const marked = files.get(file) ?? new Set();
    spread(source, marked);
    if (marked.size > 0) files.set(file, marked);
    const { named, stars, commonJs } = exportsOf(source);
    const names = new Set(stars.flatMap((specifier) => [...exportedBy(specifier, file)]));
    if (commonJs && marked.size > 0) names.add("*");
    for (const [name, nodes] of named) {
      if (nodes.every(isMadeByAuth)) continue;
      if (nodes.some((node) => [...marked].some((unit) => contains(unit, node)))) names.add(name);
    }
    if (names.size === (exported.get(file)?.size ?? 0)) return;
    exported.set(file, names);
    const isAction = /^\s*["']use server["']/.test(source.text);
    const mentions = new RegExp([...names].map(escapeRegExp).join("|"));
    for (const importer of codebase.importers.get(file) ?? []) {
      const text = codebase.sources.get(importer) ?? "";
      const isClient = /^\s*["']use client["']/.test(text) || (isAction && USES_HOOKS.test(text));
      if (isClient && !files.has(importer)) continue;
      if (names.has("*") || names.has("default") || mentions.test(text) || TAKES_ALL.test(text)) {
        pending.add(importer);
      }
    }
  };

  const mark: Relevance["add"] = (candidates, test) => {
    for (const file of candidates) {
      const source = codebase.parse(file);
      for (const unit of source ? unitsOf(source) : []) {
        if (!test(unit) || files.get(file)?.has(unit.node)) continue;
        files.set(file, (files.get(file) ?? new Set<ts.Node>()).add(unit.node));
        pending.add(file);
      }
    }
    const grew = pending.size > 0;
    for (const file of pending) {
      pending.delete(file);
      update(file);
    }
    return grew;
  };

  return {
    files,
    add: (candidates, test) => mark(candidates, (unit) => test(unit) && !!seeds.add(unit.node)),
    isSeed: (node) => !!ts.findAncestor(node, (up) => seeds.has(up)),
    hasWord: (word) => searched.has(word),
    has(node) {
      const marked = files.get(node.getSourceFile().fileName);
      return (
        marked !== undefined && (ts.isSourceFile(node) || !!ts.findAncestor(node, (up) => marked.has(up)))
      );
    },
    addWords(words, quoted = false) {
      const fresh = [...new Set(words)].filter((word) => word !== "" && !searched.has(word));
      if (fresh.length === 0) return false;
      for (const word of fresh) searched.add(word);
      const edge = quoted ? "[\"'`]" : "\\b";
      const pattern = new RegExp(`${edge}(?:${fresh.map(escapeRegExp).join("|")})${edge}`);
      return mark(filesMatching(codebase, pattern), (unit) => fresh.some((word) => unit.words.has(word)));
    },
  };
}
