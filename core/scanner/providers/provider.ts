/** Paths are written from the import on, with `()` for a call or `new`: `createTransport().sendMail`. */
export interface ProviderRule {
  name: string;
  packages: RegExp;
  /** For a package that does much else: what a file must also hold. */
  mentions?: RegExp;
  /** The call that makes or configures a client. */
  configures: RegExp;
  sends: RegExp;
  /** For plain HTTP: the API's host, and the paths there that send. */
  api?: { host: RegExp; path: RegExp };
  /** The provider holds the mail's wording, so nothing in the app does. */
  hostsTemplates?: boolean;
}
