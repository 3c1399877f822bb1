import { readFileSync, statSync } from "node:fs";
import { parse } from "dotenv";

// The real environment wins, and then the earlier file.
for (const file of [".env.local", ".env"]) {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) continue;
  const bytes = readFileSync(file);
  // PowerShell saves UTF-16.
  const text = bytes.toString(bytes[0] === 0xff ? "utf16le" : "utf8");
  for (const [key, value] of Object.entries(parse(text))) process.env[key] ??= value;
}
