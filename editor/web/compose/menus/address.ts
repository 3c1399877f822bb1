/** Adds a missing `https://` or `mailto:`. Returns undefined for an unsafe URL. */
export function readAddress(typed: string): string | undefined {
  const text = typed.trim();
  if (/^(blob|javascript|vbscript|data|file):/i.test(text.replace(/\s/g, ""))) return undefined;
  if (/^[^\s@/:{]+@[^\s@/]+$/.test(text)) return `mailto:${text}`;
  return /^[\p{L}\d-]+(\.[\p{L}\d-]+)+(:\d+)?([/?#]|$)/u.test(text) ? `https://${text}` : text;
}
