import { ts } from "ts-morph";
import { ENTRY_RULES } from "../entries/index.js";
import type { Entry } from "../entries/rule.js";
import { nodeId } from "../entries/support.js";
import { PROVIDERS } from "../providers.js";
import { type Codebase, fileOf, filesMatching, importersOfPackages } from "../source/codebase.js";
import { loadsDynamically } from "../source/folders.js";
import { GENERATED } from "../source/generated.js";
import { allCalls } from "../source/outline.js";
import { createRelevance, type Relevance } from "../source/relevance.js";
import { type CallNode, cached, calleeName, contains } from "../source/syntax.js";
import { hasMailWord } from "../templates/files.js";
import { evaluate } from "../values/evaluate.js";
import { folderOf } from "../values/file-system.js";
import { linkInjections } from "../values/injection.js";
import { ofKind } from "../values/value.js";
import { createMailTaint } from "./carries.js";
import { type Discovery, discover } from "./discover.js";
import { follow, type SendingEntry } from "./follow.js";
import { createHints } from "./hints.js";
import { createWalker, type Scope, type Send } from "./walk.js";

const MAY_LOAD = /readdir|["'](auto-load|require-(all|dir|directory))["']/;

interface Loader {
  file: string;
  /** From the root, with a slash at the end. */
  folders: string[];
  calls: CallNode[];
}

const loadersOf = cached((codebase: Codebase): Loader[] =>
  filesMatching(codebase, MAY_LOAD).flatMap((file) => {
    const source = codebase.parse(file);
    const all = source ? allCalls(source) : [];
    const calls = all.filter(loadsDynamically);
    if (calls.length === 0) return [];
    const folders = [...calls, ...all.filter((call) => calleeName(call).startsWith("readdir"))].flatMap(
      (node) =>
        ofKind("opaque", evaluate(node.expression, undefined)).flatMap(
          (callee) => folderOf(callee, { node, env: undefined }) ?? [],
        ),
    );
    return [{ file, calls, folders: folders.map((folder) => `${folder}/`.replace(/^\/+/, "")) }];
  }),
);

/** Makes code that loads a whole folder relevant, if a file in that folder is. True if anything was added. */
function linkLoaders(codebase: Codebase, relevance: Relevance): boolean {
  const relevant = [...relevance.files.keys()];
  return loadersOf(codebase)
    .filter(({ file, folders }) =>
      folders.some((folder) => relevant.some((other) => other !== file && other.startsWith(folder))),
    )
    .map(({ file, calls }) => relevance.add([file], ({ node }) => calls.some((call) => contains(node, call))))
    .includes(true);
}

const MAX_ROUNDS = 6;
const BASE_WORK = 600_000;
const WORK_PER_FILE = 150;

export interface Trace extends Discovery {
  reaches: SendingEntry[];
  /** Sends that start in code that isn't an entry point. */
  unreachedSends: Send[];
  unfinished: Scope["unfinished"];
}

function seed(codebase: Codebase, senders: string[]): Relevance {
  const relevance = createRelevance(codebase);
  const addImports = (packages: RegExp, mentions?: RegExp): void => {
    const files = importersOfPackages(codebase, packages).filter(
      (file) => mentions?.test(codebase.sources.get(file) ?? "") ?? true,
    );
    relevance.add(files, ({ node, imports }) =>
      imports.some(({ specifier }) =>
        packages.test(codebase.packageOf(specifier, node.getSourceFile().fileName)),
      ),
    );
  };
  const addText = (patterns: (RegExp | undefined)[]): void => {
    const pattern = new RegExp(patterns.flatMap((one) => one?.source ?? []).join("|"));
    relevance.add(filesMatching(codebase, pattern), ({ node }) =>
      pattern.test((ts.findAncestor(node, ts.isImportDeclaration) ?? node).getText()),
    );
  };
  for (const { packages, mentions } of PROVIDERS) addImports(packages, mentions);
  addImports(new RegExp(`^${GENERATED}$`));
  addText([
    /\.sendMail\(/,
    ...PROVIDERS.flatMap(({ api, hostsTemplates, mentions }) => [
      api?.host,
      hostsTemplates ? mentions : undefined,
    ]),
    ...ENTRY_RULES.map(({ mentions }) => mentions),
  ]);
  const posting = filesMatching(codebase, /\bsubject\b["']?\s*[:,]/i).filter((file) => hasMailWord(file));
  relevance.add(posting, ({ words }) => ["fetch", "axios", "got", "ky"].some((word) => words.has(word)));
  relevance.addWords(senders.map((name) => name.split(".").at(-1) ?? ""));
  relevance.add(
    [...codebase.included].filter((file) => codebase.sources.has(file)),
    () => true,
  );
  return relevance;
}

function entriesOf({ facts }: Discovery): Entry[] {
  const entries = facts.flatMap(({ fact }) =>
    fact.type === "entry" && fact.handlers.length > 0 ? [fact] : [],
  );
  const keyOf = ({ at, label, method, router, handlers, listens }: Entry): string =>
    [nodeId(at), label, method, router, listens?.queue, ...handlers.map(({ node }) => nodeId(node))].join();
  // Keep the first of each entry: it was found from the app's start-up, with the most context.
  const first = new Map<string, Entry>();
  for (const entry of entries) if (!first.has(keyOf(entry))) first.set(keyOf(entry), entry);
  const registered = new Set(
    entries.flatMap(({ isFallback, handlers }) => (isFallback ? [] : handlers.map(({ node }) => node))),
  );
  return [...first.values()].filter(
    ({ isFallback, handlers }) => !isFallback || !handlers.some(({ node }) => registered.has(node)),
  );
}

function unreachedSendsOf({ roots }: Discovery, reaches: SendingEntry[], scope: Scope): Send[] {
  const unreachedSends: Send[] = [];

  const handlers = new Set<ts.Node>(reaches.flatMap(({ entry }) => entry.handlers.map(({ node }) => node)));
  const reached = new Set(reaches.flatMap(({ sends }) => sends.flatMap(({ functions }) => functions)));
  for (const root of roots.filter((node) => !reached.has(node))) {
    const walker = createWalker({
      ...scope,
      send: (send) => unreachedSends.push(send),
      fact: () => false,
      skips: (node) => handlers.has(node),
    });
    if (ts.isSourceFile(root)) walker.file(root);
    else walker.run({ kind: "function", node: root, env: undefined }, undefined);
    if (walker.exhausted()) scope.unfinished.add(fileOf(root));
  }
  return unreachedSends;
}

function createScope(relevance: Relevance, senders: string[], budget: Scope["budget"]): Scope {
  const hints = createHints(relevance);
  const carries = createMailTaint(relevance, hints);
  return {
    relevance,
    hints,
    carries,
    senders,
    budget,
    alwaysEmpty: new Map(),
    unfinished: new Set(),
  };
}

/** Finds the sends and their entry points. Repeats, because a worker that sends makes its producers relevant too. */
export function trace(codebase: Codebase, senders: string[]): Trace {
  const relevance = seed(codebase, senders);
  const budget = { left: BASE_WORK + WORK_PER_FILE * codebase.sources.size };
  for (let round = 1; ; round++) {
    while (
      linkLoaders(codebase, relevance) ||
      linkInjections(codebase, relevance, createScope(relevance, senders, budget).carries.mail)
    );
    const scope = createScope(relevance, senders, budget);
    const discovery = discover(codebase, { ...scope, alwaysEmpty: new Map() });
    const reaches = follow(entriesOf(discovery), scope);
    const names = reaches.flatMap(
      ({ entry: { listens } }) => listens?.name?.replace(/\*+$/, "") ?? listens?.queue ?? [],
    );
    const isClass = (name: string): boolean => /^[A-Z]\w+$/.test(name);
    const grew = [relevance.addWords(names.filter(isClass)), relevance.addWords(names, true)].includes(true);
    if (!grew || round === MAX_ROUNDS)
      return {
        ...discovery,
        reaches,
        unreachedSends: unreachedSendsOf(discovery, reaches, { ...scope, alwaysEmpty: new Map() }),
        unfinished: scope.unfinished,
      };
  }
}
