import { posix } from "node:path";
import { type ArrayLiteralExpression, Node, type SourceFile } from "ts-morph";
import { writtenPath } from "../../detect/language.js";
import { firstIn, withInsertions } from "../wiring/insertions.js";
import { findFile, parse, readSource } from "../wiring/sources.js";
import { byHand, type Framework, WIRED, wakesInServer } from "./framework.js";

/** Named so that `flatRoutes()` finds it too. With no component it is a resource route, which has no CSRF check. */
const ROUTE = "routes/api.automations.$.ts";

function routeList(file: SourceFile): ArrayLiteralExpression | undefined {
  let node: Node | undefined = file.getExportAssignment(() => true)?.getExpression();
  if (Node.isIdentifier(node)) node = file.getVariableDeclaration(node.getText())?.getInitializer();
  while (Node.isSatisfiesExpression(node) || Node.isAsExpression(node)) node = node.getExpression();
  return Node.isArrayLiteralExpression(node) ? node : undefined;
}

export const reactRouter: Framework = {
  name: "react-router",
  label: "React Router, framework mode",
  entries: ({ sourceDir }, send) => [
    {
      scaffold: wakesInServer(send)
        ? "app/mounts/react-router-inline-route.ts"
        : "app/mounts/react-router-route.ts",
      to: posix.join(sourceDir, ROUTE),
    },
  ],
  wire(host) {
    const stem = posix.join(host.sourceDir, "routes");
    const path = findFile(host, stem) ?? writtenPath(host, `${stem}.ts`);
    const source = readSource(host, path);
    const { text = "" } = source ?? {};
    const foundByName = /\bflatRoutes\(/.test(text) && !text.includes("rootDirectory");
    if (foundByName || text.includes("api.automations.$")) return WIRED;
    const line = `{ path: "api/automations/*", file: "${writtenPath(host, ROUTE)}" },`;
    const file = source && parse(source);
    const list = file && routeList(file);
    if (!file || !list) return byHand(`Add this to the routes in ${path}:`, [line]);
    return {
      files: [withInsertions(host, file, [firstIn(list, list.getElements()[0], line)])],
      instructions: [],
    };
  },
};
