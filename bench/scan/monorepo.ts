import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** A feature is 28 files, of which a template, a service and a route have to do with mail. */
export const FILES_PER_FEATURE = 28;

const times = (count: number, make: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => make(index)).join("\n");

const steps = (count: number): string =>
  times(
    count,
    (
      n,
    ) => `  const rows${n} = await db.item.findMany({ where: { teamId: input.teamId, rank: { gt: ${n} } }, take: 20 });
  if (rows${n}.length === 0 && input.strict) throw new Error(\`Nothing was found for \${input.teamId}.\`);
  await db.audit.create({ data: { kind: "step-${n}", names: rows${n}.map((row) => format${n}(row.name)) } });`,
  );

const LIB = `import { db } from "@acme/db";\nimport { ${times(10, (n) => `format${n},`)} } from "@acme/utils";`;

const markup = (count: number, tag: string): string =>
  times(
    count,
    (
      n,
    ) => `    <${tag} className="flex items-center gap-${n} rounded-lg border px-4 py-2 text-sm" title={team.name}>
      {items.length > ${n} ? <b>{items.map((item) => item.label).join(", ")}</b> : <i>There is nothing here yet.</i>}
    </${tag}>`,
  );

const SHARED: Record<string, string> = {
  "package.json": `{ "private": true, "workspaces": ["apps/*", "packages/*"] }`,
  ".gitignore": "node_modules\n.next\n*.log\n",
  "apps/web/package.json": `{ "name": "web" }`,
  "apps/web/tsconfig.json": `{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }`,
  "apps/web/lib/auth/options.ts": `import { sendEmail } from "@acme/email";
export const options = { events: { createUser: ({ user }) => sendEmail({ to: user.email, html: "<p>Welcome</p>" }) } };`,
  "apps/web/lib/auth/index.ts": `import { getServerSession } from "next-auth";
import { options } from "./options";
export const withTeam = (handler) => async (request) => handler({ request, session: await getServerSession(options) });`,
  "apps/web/app/api/auth/route.ts": `import NextAuth from "next-auth";
import { options } from "@/lib/auth/options";
export const POST = NextAuth(options);`,
  ...Object.fromEntries(
    ["db", "utils", "email"].map((name) => [`packages/${name}/package.json`, `{ "name": "@acme/${name}" }`]),
  ),
  "packages/db/src/index.ts": `import { PrismaClient } from "@prisma/client";\nexport const db = new PrismaClient();`,
  "packages/utils/src/index.ts": times(
    10,
    (n) => `export const format${n} = (text: string) => text.slice(${n});`,
  ),
  "packages/email/src/index.ts": `import { Resend } from "resend";
const resend = new Resend(process.env.RESEND_API_KEY);
export const sendEmail = (message) => resend.emails.send({ from: "hello@example.com", ...message });`,
};

function route(name: string, file: string): string {
  return `${LIB}
import { withTeam } from "@/lib/auth";
import { ${name} } from "@/lib/${file}";
export const POST = withTeam(async ({ request }) => {
  const input = await request.json();
${steps(8)}
  return Response.json(await ${name}(input));
});`;
}

function feature(id: string): [string, string][] {
  const service = (name: string, more: string): string =>
    `export async function ${name}(input: Input) {\n${steps(10)}\n${more}\n}`;
  const pages = Array.from({ length: 15 }, (_, n): [string, string] => [
    `apps/web/ui/${id}/part-${n}.tsx`,
    `"use client";\nexport function Part${n}({ team, items }: Props) {\n  return <>\n${markup(18, "div")}\n  </>;\n}`,
  ]);
  const others = Array.from({ length: 5 }, (_, n): [string, string][] => [
    [`apps/web/lib/${id}/job-${n}.ts`, `${LIB}\n${service(`job${n}`, "")}`],
    [`apps/web/app/api/${id}/job-${n}/route.ts`, route(`job${n}`, `${id}/job-${n}`)],
  ]);
  return [
    ...pages,
    ...others.flat(),
    [
      `packages/email/src/templates/${id}.tsx`,
      `import { Html, Text } from "react-email";\nexport default function Mail({ team, items }: Props) {\n  return <Html>\n${markup(14, "Text")}\n  </Html>;\n}`,
    ],
    [
      `apps/web/lib/${id}/notify.ts`,
      `${LIB}\nimport { sendEmail } from "@acme/email";\nimport Mail from "@acme/email/templates/${id}";
${service("notify", "  await sendEmail({ to: input.email, react: Mail({ team: input.team, items: rows0 }) });")}`,
    ],
    [`apps/web/app/api/${id}/route.ts`, route("notify", `${id}/notify`)],
  ];
}

/** Writes a Next.js monorepo, and gives the number of triggers that it has. */
export function writeMonorepo(root: string, features: number): number {
  const files = Array.from({ length: features }, (_, n) => feature(`feature-${n}`)).flat();
  for (const [path, text] of [...Object.entries(SHARED), ...files]) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return features + 1;
}
