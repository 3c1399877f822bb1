import * as editorCore from "@react-email/editor/core";
import * as editorExtensions from "@react-email/editor/extensions";
import * as editorPlugins from "@react-email/editor/plugins";
import * as core from "@tiptap/core";
import * as model from "@tiptap/pm/model";
import * as state from "@tiptap/pm/state";
import * as transform from "@tiptap/pm/transform";
import * as view from "@tiptap/pm/view";
import * as tiptapReact from "@tiptap/react";
import * as suggestion from "@tiptap/suggestion";
import * as react from "react";
import * as jsxRuntime from "react/jsx-runtime";
import * as reactDom from "react-dom";
import * as reactEmail from "react-email";
import type { SHARED_MODULES } from "../../compose/shared-modules.js";

export const sharedModules: Record<(typeof SHARED_MODULES)[number], object> = {
  react,
  "react/jsx-runtime": jsxRuntime,
  "react-dom": reactDom,
  "react-email": reactEmail,
  "@react-email/components": reactEmail,
  "@react-email/editor/core": editorCore,
  "@react-email/editor/extensions": editorExtensions,
  "@react-email/editor/plugins": editorPlugins,
  "@tiptap/core": core,
  "@tiptap/react": tiptapReact,
  "@tiptap/suggestion": suggestion,
  "@tiptap/pm/model": model,
  "@tiptap/pm/state": state,
  "@tiptap/pm/transform": transform,
  "@tiptap/pm/view": view,
};
