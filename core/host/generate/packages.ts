import { ownPackage } from "../../package-root.js";
import { AWS_SDK_NODE, declaredNode } from "../detect/node-version.js";
import { declaredRange, hostVersion, isOlder } from "../detect/package-json.js";
import type { Host } from "../host.js";
import type { Package } from "../plan/plan.js";
import { PROVIDER_FACTS } from "../providers.js";

/** The oldest versions that the scaffolds work with. A host's older one stays, and ours goes beside it under an alias. */
export const MINIMUMS: Record<string, { version: number[]; alias: string }> = {
  zod: { version: [3, 25], alias: "zod4" },
  "@react-email/render": { version: [2, 0, 8], alias: "react-email-render2" },
  croner: { version: [9], alias: "croner-email" },
  // Version 5 brings its own ioredis, and refuses the type of a connection from any other.
  bullmq: { version: [6], alias: "bullmq6" },
  // An older one has no named exports in an ES module.
  pg: { version: [8, 15], alias: "pg8" },
  // An older one takes no plain object as its requestHandler.
  "@aws-sdk/client-sqs": { version: [3, 521], alias: "aws-sqs3" },
  ...Object.fromEntries(
    Object.values(PROVIDER_FACTS).flatMap(({ sdk }) => (sdk.minimum ? [[sdk.package, sdk.minimum]] : [])),
  ),
};

const RENDERER = "@react-email/render";

/** A mount imports these from the framework that it is for. */
const HOST_OWN = ["@sveltejs/kit"];

function packageName(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

/** These versions of Resend's SDK have the renderer's version 1 as a peer, so npm refuses any other by that name. */
function pinsOldRenderer({ root, packageJson }: Host): boolean {
  const resend = hostVersion(root, packageJson, "resend");
  return isOlder(resend, [6, 1, 2]) && !isOlder(resend, [5]);
}

function aliasFor(host: Host, name: string): string | undefined {
  const { root, packageJson } = host;
  const minimum = MINIMUMS[name];
  if (!minimum) return undefined;
  const inUse = declaredRange(packageJson, minimum.alias) !== undefined;
  const pinned = name === RENDERER && pinsOldRenderer(host);
  const old = isOlder(hostVersion(root, packageJson, name), minimum.version);
  return inUse || pinned || old ? minimum.alias : undefined;
}

/** What this host writes for a package that a scaffold imports. */
export function hostSpecifier(host: Host, specifier: string): string {
  if (specifier === "react-email") return host.components;
  const name = packageName(specifier);
  return (aliasFor(host, name) ?? name) + specifier.slice(name.length);
}

/** The range that this project is tested with. */
function testedRange(name: string): string | undefined {
  const { dependencies, devDependencies } = ownPackage();
  return dependencies[name] ?? devDependencies[name];
}

function rangeFor(host: Host, name: string): string {
  const { root, packageJson } = host;
  const react = hostVersion(root, packageJson, "react");
  // React refuses a react-dom of any other version.
  if (react && name === "react-dom") {
    const range = declaredRange(packageJson, "react") ?? "";
    return /^[\^~]?\d/.test(range) ? range.replace(/[\d.]+/, react.join(".")) : react.join(".");
  }
  if (react && name.startsWith("@types/react")) return `^${react[0]}`;
  const range = testedRange(name);
  if (!range) throw new Error(`${name} is imported by a scaffold, but missing from package.json.`);
  const node = declaredNode(host)?.major ?? Number.parseInt(process.versions.node, 10);
  // The AWS SDK drops old versions of Node in minor releases, which `^` would take.
  return name.startsWith("@aws-sdk/") && node < AWS_SDK_NODE ? range.replace("^", "~") : range;
}

export function devPackage(host: Host, name: string): Package {
  return { name, version: rangeFor(host, name), dev: true };
}

/** The packages, with their types, that a host needs for these imports. */
export function packagesFor(host: Host, specifiers: string[]): Package[] {
  const names = specifiers
    .filter((specifier) => !HOST_OWN.includes(specifier))
    .map((specifier) => (specifier === "react-email" ? host.components : packageName(specifier)));
  return [...new Set(names)].flatMap((name) => {
    const alias = aliasFor(host, name);
    const installed = (scope: string): Package => {
      const range = rangeFor(host, scope + name);
      return { name: scope + (alias ?? name), version: alias ? `npm:${scope}${name}@${range}` : range };
    };
    return [
      installed(""),
      // Left to itself, npm gives that name to the newest version, and then fails on the peer.
      ...(name === RENDERER && pinsOldRenderer(host) ? [{ name, version: "^1.1.0" }] : []),
      ...(testedRange(`@types/${name}`) ? [{ ...installed("@types/"), dev: true }] : []),
    ];
  });
}
