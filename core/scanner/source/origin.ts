/** The host path of the template that a migrated component's text says it came from. */
export function originOf(text: string): string | undefined {
  return /^\/\/ Migrated from (.*)\.$/m.exec(text)?.[1];
}
