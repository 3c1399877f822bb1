import { ts } from "ts-morph";
import { ENTRY_RULES } from "../entries/index.js";
import type { Entry } from "../entries/rule.js";
import { nodeId } from "../entries/support.js";
import { PROVIDERS } from "../providers.js";
import { type Codebase, fileOf, filesMatching, importersOfPackages } from "../source/codebase.js";
import { loadsUnnamed } from "../source/folders.js";
import { GENERATED } from "../source/generated.js";
import { allCalls } from "../source/outline.js";
import { createRelevance, type Relevance } from "../source/relevance.js";
import { type CallNode, cached, calleeName, contains } from "../source/syntax.js";
import { hasMailWord } from "../templates/files.js";
import { evaluate } from "../values/evaluate.js";
import { folderOf } from "../values/file-system.js";
import { linkInjections } from "../values/injection.js";
import { only } from "../values/value.js";
import { createCarries } from "./carries.js";
import { type Discovery, discover } from "./discover.js";
import { follow, type Reach } from "./follow.js";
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
    const calls = all.filter(loadsUnnamed);
    if (calls.length === 0) return [];
    const folders = [...calls, ...all.filter((call) => calleeName(call).startsWith("readdir"))].flatMap(
      (node) =>
        only("opaque", evaluate(node.expression, undefined)).flatMap(
          (callee) => folderOf(callee, { node, env: undefined }) ?? [],
        ),
    );
    return [{ file, calls, folders: folders.map((folder) => `${folder}/`.replace(/^\/+/, "")) }];
  }),
);

/** Code that loads a whole folder imports each file in it, though it names none. True when any was new. */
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
  reaches: Reach[];
  /** The sends that start in code which is no entry point. */
  strays: Send[];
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
  // The first sighting is the one from the app's start, which knows most about its surroundings.
  const first = new Map<string, Entry>();
  for (const entry of entries) if (!first.has(keyOf(entry))) first.set(keyOf(entry), entry);
  const registered = new Set(
    entries.flatMap(({ isFallback, handlers }) => (isFallback ? [] : handlers.map(({ node }) => node))),
  );
  return [...first.values()].filter(
    ({ isFallback, handlers }) => !isFallback || !handlers.some(({ node }) => registered.has(node)),
  );
}

function straysOf({ roots }: Discovery, reaches: Reach[], scope: Scope): Send[] {
  const strays: Send[] = [];

  const handlers = new Set<ts.Node>(reaches.flatMap(({ entry }) => entry.handlers.map(({ node }) => node)));
  const reached = new Set(reaches.flatMap(({ sends }) => sends.flatMap(({ functions }) => functions)));
  for (const root of roots.filter((node) => !reached.has(node))) {
    const walker = createWalker({
      ...scope,
      send: (send) => strays.push(send),
      fact: () => false,
      skips: (node) => handlers.has(node),
    });
    if (ts.isSourceFile(root)) walker.file(root);
    else walker.run({ kind: "function", node: root, env: undefined }, undefined);
    if (walker.exhausted()) scope.unfinished.add(fileOf(root));
  }
  return strays;
}

function createScope(relevance: Relevance, senders: string[], allowance: Scope["allowance"]): Scope {
  const hints = createHints(relevance);
  const carries = createCarries(relevance, hints);
  return { relevance, hints, carries, senders, allowance, barren: new Map(), unfinished: new Set() };
}

/** Finds the sends and their entry points. A worker that sends brings in its producers, so this goes in rounds. */
export function trace(codebase: Codebase, senders: string[]): Trace {
  const relevance = seed(codebase, senders);
  const allowance = { left: BASE_WORK + WORK_PER_FILE * codebase.sources.size };
  for (let round = 1; ; round++) {
    while (
      linkLoaders(codebase, relevance) ||
      linkInjections(codebase, relevance, createScope(relevance, senders, allowance).carries.mail)
    );
    const scope = createScope(relevance, senders, allowance);
    const discovery = discover(codebase, { ...scope, barren: new Map() });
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
        strays: straysOf(discovery, reaches, { ...scope, barren: new Map() }),
        unfinished: scope.unfinished,
      };
  }
}
