// Replaces Prettier in the browser bundle. `composeReactEmail` uses it for formatted HTML, which is never shown.
export const format = async (html: string): Promise<string> => html;
