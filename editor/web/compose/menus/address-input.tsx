import type { Editor } from "@tiptap/core";
import type { ReactElement } from "react";
import { readAddress } from "./address.js";
import { knownPaths } from "./known-paths.js";
import { LiveInput, type LiveInputProps } from "./live-input.js";

type AddressInputProps = { editor: Editor } & Omit<LiveInputProps, "onDone"> &
  Partial<Pick<LiveInputProps, "onDone">>;

export function AddressInput({ editor, ...input }: AddressInputProps): ReactElement {
  return (
    <LiveInput
      placeholder="https://… or {{variable}}"
      read={readAddress}
      suggest={() => knownPaths(editor.state.selection.$from).map((path) => `{{${path}}}`)}
      onDone={() => editor.view.focus()}
      {...input}
    />
  );
}
