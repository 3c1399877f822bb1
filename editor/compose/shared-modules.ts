/** A host's extensions use the page's copy of these modules. A second copy of any would not work with the editor. */
export const SHARED_MODULES = [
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

export const SHARED_MODULES_GLOBAL = "__composerPackages";
