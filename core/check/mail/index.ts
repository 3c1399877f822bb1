import { addresses } from "./addresses.js";
import { altText, leftovers, size, unstyledClasses } from "./content.js";
import { contrast } from "./contrast.js";
import type { MailRule } from "./document.js";
import { spamMarks } from "./spam.js";
import { clientSupport, scripts } from "./support.js";

export const MAIL_RULES: MailRule[] = [
  addresses,
  altText,
  unstyledClasses,
  leftovers,
  size,
  contrast,
  clientSupport,
  scripts,
  spamMarks,
];
