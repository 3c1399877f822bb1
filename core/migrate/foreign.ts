/**
 * Syntax that a build step or another engine acts on. Our readers would pass it through as text, and so would both
 * sides of a proof.
 */
const FOREIGN: [tool: string, sign: RegExp][] = [
  ["front matter", /^\s*(?:---|\+\+\+)[ \t]*\r?\n(?:[ \t]*(?:#.*)?\r?\n)*[\w-]+ *[:=]/],
  [
    "Maizzle or PostHTML",
    /<(?:(?:extends|component|module|include) [^<>]{0,200}?\b(?:src|href)=|(?:block|slot|fill|push|stack) name=|(?:if|elseif) condition=|each loop=|switch expression=|fetch url=|(?:yield|outlook|not-outlook|markdown|raw)(?=[\s/>])|x-[a-z][\w.-]*(?=[\s/>]))/,
  ],
  ["Tailwind's source", /@tailwind \w+;|@apply [\w-]|<style (?:postcss|tailwindcss)\b/],
  ["Inky", /<(?:container|columns|spacer|callout)(?=[\s/>])/],
  ["PHP", /<\?(?:php\b|=)/],
  [
    "Blade, Edge or Razor",
    /(?<![\w.@])@(?:(?:extends|section|component|layout|include|if|foreach|each) ?\(|Model\.\w+)/,
  ],
  ["Go's template syntax", /\{\{(?:[^{}"']{0,40}\s)?\.[A-Z]\w*/],
  ["Thymeleaf or Vue", /\s(?:th:[a-z]+|v-(?:if|for|html|text))=["']/],
  ["FreeMarker, Velocity or JSP", /<#[a-z]+\s|<c:[a-z]+|^[ \t]*#(?:if|foreach|set) ?\(/m],
  ["Smarty", /(?<!\{)\{(?:(?:if|foreach) )?\$[a-z]\w*/],
  ["an include of a server or a build tool", /<!--#include\b|@@include\(/],
  ["a mail service's own logic", /\*\|(?:IF|IFNOT):|%%[[=]/],
];

export function refuseForeign(text: string): void {
  for (const [tool, sign] of FOREIGN) {
    const [found] = sign.exec(text) ?? [];
    if (found === undefined) continue;
    throw new Error(
      `It holds ${tool} (${found.trim().slice(0, 60)}), which isn't converted. If a build step turns this file into the mail, migrate the file that it writes.`,
    );
  }
}
