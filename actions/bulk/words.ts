const LIST = /["'`“]([^"'`”]+\.(?:csv|tsv|xlsx|txt))["'`”]|([^\s"'`(]+\.(?:csv|tsv|xlsx|txt))\b/i;
const TEMPLATES = [
  /([\w./-]+\.[jt]sx)\b/gi,
  /\b(?:the|our|my|using|with) ["'`]?([\w/-]+)["'`]? template\b/gi,
  /\btemplate:? ["'`]?([\w/-]+)/gi,
  /\b(?:send|blast|mail) (?:out )?(?:the |our |my )?["'`]?([\w/-]+)["'`]?(?: e?-?mail)? to\b/gi,
];
const NO_NAME =
  /^(an?|the|our|my|this|that|it|to|for|from|and|with|out|e?-?mails?|bulk|mass|campaign|blast|template)$/i;

/** The list and the template that a request names. An automation has its own templates. */
export function fromWords(
  words: string,
  { automation }: { automation?: string | undefined } = {},
): { file?: string; template?: string } {
  const list = LIST.exec(words);
  const file = list?.[1] ?? list?.[2];
  const rest = words.replace(LIST, ",");
  const template = TEMPLATES.flatMap((pattern) => [...rest.matchAll(pattern)])
    .map(([, name = ""]) => name)
    .find((name) => !NO_NAME.test(name));
  return { ...(file && { file }), ...(template && automation === undefined && { template }) };
}
