// Stands in for the host's own SvelteKit, so that the scaffolds type-check here.
declare module "@sveltejs/kit" {
  export const VERSION: string;
}
