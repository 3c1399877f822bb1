/** The packages that a host's extensions get from the page: a second copy of any of them would not work with ours. */
export const LENT = [
  "react",
  "react/jsx-runtime",
  "react-dom",
  "react-email",
  "@react-email/components",
  "@react-email/editor/core",
  "@react-email/editor/extensions",
  "@react-email/editor/plugins",
  "@tiptap/core",
  "@tiptap/react",
  "@tiptap/suggestion",
  "@tiptap/pm/model",
  "@tiptap/pm/state",
  "@tiptap/pm/transform",
  "@tiptap/pm/view",
] as const;

export const LENT_GLOBAL = "__composerPackages";
