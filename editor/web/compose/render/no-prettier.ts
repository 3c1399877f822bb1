// Stands in for Prettier in the page. `composeReactEmail` formats a copy of each mail that nothing here shows.
export const format = async (html: string): Promise<string> => html;
