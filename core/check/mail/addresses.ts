import { quoted, type RawFinding } from "../finding.js";
import type { Element, MailRule } from "./document.js";

const LOCAL =
  /^(localhost|.*\.(localhost|local)|127(\.\d+){3}|0\.0\.0\.0|\[::1\]|(10\.\d+|192\.168)(\.\d+){2})$/;
const SAMPLE = /(^|\.)(example\.(com|org|net)|example|test|invalid|your-?(domain|app|site|company)\.com)$/;

export function isSampleDomain(domain: string): boolean {
  return SAMPLE.test(domain.toLowerCase());
}

function addressesOf({ tag, attributes, style }: Element): string[] {
  const background = /url\(["']?([^"')]+)/.exec(style["background-image"] ?? style.background ?? "")?.[1];
  return [
    tag === "a" ? attributes.href : undefined,
    tag === "img" ? attributes.src : undefined,
    background,
  ].filter((address) => address !== undefined);
}

function findingFor(address: string): RawFinding | undefined {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const parts = [address, url?.host ?? "", address.split("/").at(-1) ?? ""].filter((part) => part.length > 3);
  const clues = [`"${address}"`, `'${address}'`, ...parts];
  const hint = "Use a full https address at your own domain, or take it as a prop.";
  const finding = (code: string, reason: string): RawFinding => ({
    severity: "error",
    code,
    message: `${quoted(address)} ${reason}.`,
    hint,
    clues,
  });
  if (/^#./.test(address) || address.startsWith("cid:")) return undefined;
  if (address === "#") return finding("relative-url", "leads nowhere");
  if (!url) return finding("relative-url", "is a relative address, which doesn't work in a mail");
  if (url.protocol === "blob:" || url.protocol === "file:" || LOCAL.test(url.hostname)) {
    return finding("local-url", "works only on your own machine or network");
  }
  const domain = url.protocol === "mailto:" ? (url.pathname.split("@")[1] ?? "") : url.hostname;
  return isSampleDomain(domain)
    ? { ...finding("sample-url", "is a sample address"), severity: "warning" }
    : undefined;
}

/** A marker such as `{{url}}` or `((.Url))` is filled later, by a campaign or another back end. */
const MARKER = /^(\{\{|\(\(|%7B%7B)/;

export const addresses: MailRule = ({ elements, isFromProps }) =>
  elements
    .flatMap(addressesOf)
    .filter((address) => !MARKER.test(address) && (address.length < 2 || !isFromProps(address)))
    .flatMap((address) => findingFor(address) ?? []);
