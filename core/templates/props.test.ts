import { join } from "node:path";
import { expect, test } from "vitest";
import { tempDir } from "../../tests/support/cli.js";
import { requiredProps } from "./props.js";

const TYPE = "{ url: string; name: string; note?: string; other: string | null }";
const BODY = '({ url, name = "there", note, other }) => <p>{url}{name}{note}{other}</p>';
const typed = (type) => BODY.replace(") =>", `: ${type}) =>`);

/** In each of these, `url` alone is required. */
const SOURCES = {
  "interface.tsx": `interface P ${TYPE}\nexport default ${typed("P")};`,
  "inline.tsx": `export const A = ${typed(`Readonly<${TYPE}>`)};\nexport default A;`,
  "fc.tsx": `import React from "react";\nconst A: React.FC<Readonly<${TYPE}>> = ${BODY};\nexport { A as default };`,
  "children.tsx": `import type { PropsWithChildren } from "react";\nexport default ${typed(`PropsWithChildren<${TYPE}>`)};`,
  "imported.tsx": `import type { P } from "./types.js";\nexport default ${typed("P")};`,
  "aliased.tsx": `import type { P } from "@/types";\ninterface Q extends Pick<P, "url">, Partial<Omit<P, "url">> {}\nexport default ${typed("Q")};`,
  "memo.tsx": `export default React.memo(${typed(TYPE)});`,
  "reexport.ts": 'export { default } from "./interface";',
  "body.tsx": `export default function A(props: ${TYPE}) { const { name = "x" } = props; return <p>{name}</p>; }`,
  "class.tsx": "export default class A extends React.Component<{ url: string; note?: string }> {}",
  "defaults.tsx": `export default function A(p: ${TYPE}) { return <p />; }\nA.defaultProps = { name: "x" };`,
  "package.tsx": `import type { P } from "not-installed";\nexport default ({ url, note }: P) => <p>{url}{note?.trim()}</p>;`,
  "untyped.jsx":
    'export default ({ url, a = 1, b, c, d, unsubscribeUrl }) => <L u={unsubscribeUrl}>{url}{a}{b && b.x}{c ?? "x"}{d ? 1 : 2}</L>;',
  "access.js": 'module.exports = function (props) { return <p>{props.url}{props.name || "there"}</p>; };',
};

test("finds the required props however a template declares them", () => {
  const root = tempDir({
    ...SOURCES,
    "types.ts": `export type P = ${TYPE};`,
    "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./*"] } } },
  });
  const found = requiredProps(Object.keys(SOURCES).map((file) => join(root, file)));
  expect(Object.fromEntries(found)).toEqual(
    Object.fromEntries(Object.keys(SOURCES).map((file) => [join(root, file), ["url"]])),
  );
});

test("a broken, missing or circular file has none, and a pending one is read as it will be", () => {
  const root = tempDir({
    "broken.tsx": "export default function ( { <<< ",
    "latin.tsx": Buffer.from("// é", "latin1"),
    "loop.tsx": "const a = b; const b = a; export default a;",
    "new.tsx": "export default () => null;",
  });
  const files = ["broken", "latin", "loop", "missing", "new"].map((name) => join(root, `${name}.tsx`));
  const pending = new Map([[files[4], 'export default (_: { "a-b": string }) => null;']]);
  expect([...requiredProps(files, pending).values()]).toEqual([[], [], [], [], ["a-b"]]);
});
