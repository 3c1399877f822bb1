import { ts } from "ts-morph";
import { ENTRY_RULES } from "../entries/index.js";
import type { Entry } from "../entries/rule.js";
import { nodeId } from "../entries/support.js";
import { PROVIDERS } from "../providers/index.js";
import { type Codebase, filesMatching, importersOfPackages } from "../source/codebase.js";
import { GENERATED } from "../source/generated.js";
import { createRelevance, type Relevance } from "../source/relevance.js";
import { linkInjections } from "../values/injection.js";
import { carriesMail } from "./carries.js";
import { type Discovery, discover } from "./discover.js";
import { follow, type Reach } from "./follow.js";

const MAX_ROUNDS = 6;

export interface Trace extends Discovery {
  reaches: Reach[];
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
  return [...new Map(entries.map((entry) => [keyOf(entry), entry])).values()];
}

/** Finds the sends and their entry points. A worker that sends brings in its producers, so this goes in rounds. */
export function trace(codebase: Codebase, senders: string[]): Trace {
  const relevance = seed(codebase, senders);
  for (let round = 1; ; round++) {
    while (linkInjections(codebase, relevance, (values) => carriesMail(values, relevance)));
    const discovery = discover(codebase, relevance, senders);
    const reaches = follow(entriesOf(discovery), relevance, senders);
    const names = reaches.flatMap(
      ({ entry: { listens } }) => listens?.name?.replace(/\*+$/, "") ?? listens?.queue ?? [],
    );
    const isClass = (name: string): boolean => /^[A-Z]\w+$/.test(name);
    const grew = [relevance.addWords(names.filter(isClass)), relevance.addWords(names, true)].includes(true);
    if (!grew || round === MAX_ROUNDS) return { ...discovery, reaches };
  }
}
