/** Throws for a setting that is no http or https address. */
export function baseUrl(name: string, value: string | undefined): string | undefined {
  if (!value) return undefined;
  if (!/^https?:\/\//.test(value) || !URL.canParse(value)) throw new Error(`${name} is no http(s) address.`);
  return value.replace(/\/+$/, "");
}

/** Throws for a key that no HTTP header can carry, such as one pasted with a line break inside. */
export function apiKey(name: string, value: string | undefined): string {
  const key = value?.trim() ?? "";
  if (!/^[!-~]+$/.test(key)) throw new Error(`${name} holds a space or a character that no key has.`);
  return key;
}
