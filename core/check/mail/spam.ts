import { quoted, type RawFinding } from "../finding.js";
import type { Mail, MailRule } from "./document.js";

const SHORTENERS = /^(bit\.ly|tinyurl\.com|goo\.gl|ow\.ly|is\.gd|t\.ly|rb\.gy|cutt\.ly)$/;
const PHRASES =
  /\b(100% free|act now|buy now|click here|cash bonus|risk[- ]free|no catch|you(?:['’]ve| have) (?:won|been selected)|you(?:['’]re| are) a winner|make money|double your|free money|limited time|not spam|guaranteed)\b/gi;

function spamFinding(message: string, hint: string, ...clues: RawFinding["clues"]): RawFinding[] {
  return [{ severity: "warning", code: "spam-mark", message, hint, clues }];
}

function subjectMarks({ subject }: Mail): RawFinding[] {
  const [upper, lower] = [/\p{Lu}/gu, /\p{Ll}/gu].map((pattern) => subject.match(pattern)?.length ?? 0);
  const clue = /\bsubject\b/;
  if ((upper ?? 0) >= 10 && lower === 0)
    return spamFinding("The subject is all capitals.", "Write it as a sentence.", clue);
  if (/[!?]{3}|!!|\$\$/.test(subject))
    return spamFinding("The subject repeats ! or $.", "Keep one at most.", clue);
  if (/^(re|fwd?):/i.test(subject))
    return spamFinding("The subject pretends to be a reply or a forward.", "Drop the prefix.", clue);
  return [];
}

function linkMarks({ elements, isFromProps }: Mail): RawFinding[] {
  const site = (host: string): string => host.toLowerCase().split(".").slice(-2).join(".");
  return elements.flatMap(({ tag, attributes: { href = "" }, ...link }) => {
    if (tag !== "a" || !/^https?:/.test(href) || !URL.canParse(href) || isFromProps(href)) return [];
    const { hostname } = new URL(href);
    const shown = /^(?:https?:\/\/|www\.)([\w.-]+)\S*$/i.exec(link.text)?.[1];
    const hint = "Link straight to your own domain.";
    if (SHORTENERS.test(hostname))
      return spamFinding(`A link goes through the shortener ${hostname}.`, hint, hostname);
    if (/^(?!127\.|10\.|192\.168\.|0\.)[\d.]+$/.test(hostname))
      return spamFinding(`A link goes to the bare address ${hostname}.`, hint, hostname);
    if (!shown || site(shown) === site(hostname)) return [];
    return spamFinding(
      `A link shows ${shown} and goes to ${hostname}, as phishing does.`,
      "Show the real address, or words.",
      shown,
    );
  });
}

function bodyMarks({ subject, visibleText, elements }: Mail): RawFinding[] {
  if (visibleText.length < 20 && elements.some(({ tag, hidden }) => tag === "img" && !hidden)) {
    return spamFinding(
      "The mail is images with next to no text.",
      "Put the message in text.",
      /<(Img|img)\b/,
    );
  }
  const found = `${subject} ${visibleText}`.match(PHRASES) ?? [];
  const phrases = [...new Set(found.map((phrase) => phrase.toLowerCase()))];
  // One such phrase is ordinary English.
  if (phrases.length < 3) return [];
  return spamFinding(
    `The text has many sales phrases: ${phrases.map(quoted).join(", ")}.`,
    "Say it plainly.",
    ...found,
  );
}

export const spamMarks: MailRule = (mail) => [...subjectMarks(mail), ...linkMarks(mail), ...bodyMarks(mail)];
