import { ts } from "ts-morph";
import { type Codebase, codebaseOf, fileOf, filesMatching, parseAll } from "../source/codebase.js";
import { nearest } from "../source/folders.js";
import { allCalls } from "../source/outline.js";
import { cached, calleeName, decoratorsOf, namePath } from "../source/syntax.js";
import { argument, returnValues } from "../values/calls.js";
import { field, oneOrMany } from "../values/members.js";
import { ofKind, type Site, texts, type Value } from "../values/value.js";
import { type EntryRule, entry } from "./rule.js";
import { decorator, joinPath, pathOf } from "./support.js";

const MAX_NESTING = 6;

function controllersOf(module: ts.ClassLikeDeclaration): ts.Node[] {
  const settings = decoratorsOf(module).flatMap((node) => argument({ node, env: undefined }, 0));
  return ofKind("class", oneOrMany(field(settings, "controllers"))).map(({ node }) => node);
}

function mounted(routes: Value[], above: string[]): [ts.Node, string][] {
  if (above.length > MAX_NESTING) return [];
  return oneOrMany(routes).flatMap((route): [ts.Node, string][] => {
    if (route.kind === "class") return controllersOf(route.node).map((node) => [node, joinPath(...above)]);
    return mounted(field([route], "module", "children"), [...above, pathOf(field([route], "path")) ?? ""]);
  });
}

/** The path that NestJS's `RouterModule.register` puts before each controller. */
const modulePaths = cached((codebase: Codebase): Map<ts.Node, string> => {
  const calls = parseAll(codebase, filesMatching(codebase, /RouterModule\.register/))
    .flatMap(allCalls)
    .filter(({ expression }) => /RouterModule\.register$/.test(namePath(expression).join(".")));
  return new Map(calls.flatMap((node) => mounted(argument({ node, env: undefined }, 0), [])));
});

function callsNamed(codebase: Codebase, name: string, among?: string[]): Site[] {
  const files = among ?? filesMatching(codebase, new RegExp(`\\b${name}\\b`));
  const calls = parseAll(codebase, files).flatMap(allCalls);
  return calls.filter((node) => calleeName(node) === name).map((node) => ({ node, env: undefined }));
}

/** Resolves `config.get("app.prefix")` to its default value, or to the value in `registerAs("app", …)`. */
function setting(values: Value[], codebase: Codebase): string | undefined {
  const configured = ofKind("opaque", values).flatMap(({ site }) => {
    const [space, ...keys] = texts(argument(site, 0))[0]?.split(".") ?? [];
    const sections =
      space === undefined
        ? []
        : callsNamed(codebase, "registerAs").filter((call) => texts(argument(call, 0))[0] === space);
    const made = sections
      .flatMap((call) => ofKind("function", argument(call, 1)))
      .flatMap((fn) => returnValues(fn));
    return [...keys.reduce((owners, key) => field(owners, key), made), ...argument(site, 1)];
  });
  return pathOf([...values, ...configured]);
}

const appsOf = cached((codebase: Codebase) =>
  filesMatching(codebase, /\b(setGlobalPrefix|enableVersioning|NestFactory|routePrefix)\b/).map((file) => {
    const [prefix] = callsNamed(codebase, "setGlobalPrefix", [file]);
    const [versioning] = callsNamed(codebase, "enableVersioning", [file]);
    const options = argument(versioning, 0);
    const byPath = ofKind("opaque", field(options, "type")).every(({ name }) => name === "URI");
    const others = ["useExpressServer", "createExpressServer"].flatMap((name) =>
      callsNamed(codebase, name, [file]),
    );
    return {
      file,
      prefix: setting(
        [
          ...argument(prefix, 0),
          ...field(
            others.flatMap((site) => argument(site, -1)),
            "routePrefix",
          ),
        ],
        codebase,
      ),
      versionPrefix: versioning && byPath ? (setting(field(options, "prefix"), codebase) ?? "v") : undefined,
      version: setting(oneOrMany(field(options, "defaultVersion")), codebase),
    };
  }),
);

/** NestJS, routing-controllers, tsoa and InversifyJS. */
export const controllers: EntryRule = {
  method({ fn, decorators, classDecorators }) {
    const controller = argument(decorator(classDecorators, /^(\w*Controller|controller|Route)$/), 0);
    return decorators.flatMap(({ name, site }) => {
      const method = /^(?:http)?(Get|Post|Put|Patch|Delete|All)$/.exec(name)?.[1]?.toUpperCase();
      if (!method || !ts.isClassLike(fn.node.parent)) return [];
      // Scripts may start the app too, and its settings may be spread over several files.
      const apps = nearest(appsOf(codebaseOf(fn.node)), fileOf(fn.node), ({ file }) => file);
      const prefix = apps.find((item) => item.prefix !== undefined)?.prefix;
      const app = apps.find((item) => item.versionPrefix !== undefined);
      const versions = [...argument(decorator(decorators, /^Version$/), 0), ...field(controller, "version")];
      const version = versions.length > 0 ? pathOf(oneOrMany(versions)) : app?.version;
      const path = joinPath(
        prefix,
        version && app && `${app.versionPrefix}${version}`,
        modulePaths(codebaseOf(fn.node)).get(fn.node.parent),
        pathOf(oneOrMany([...controller, ...field(controller, "path")])),
        pathOf(oneOrMany(argument(site, 0))),
      );
      return [{ ...entry("route", path, site.node, [fn]), method }];
    });
  },
};
