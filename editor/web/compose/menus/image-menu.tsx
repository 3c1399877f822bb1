import { Trash2 } from "lucide-react";
import { type ReactElement, useState } from "react";
import { TextField } from "../../forms/text-field.js";
import { Button } from "../../ui/button.js";
import { Dialog } from "../../ui/dialog.js";
import { IconButton } from "../../ui/icon-button.js";
import { FILL } from "../extensions/image.js";
import { readAddress } from "./address.js";
import { AddressInput } from "./address-input.js";
import { Alignment } from "./alignment.js";
import { LiveInput } from "./live-input.js";
import type { NodeMenuProps } from "./node-menus.js";

const readSource = (typed: string): string | undefined => readAddress(typed) || undefined;

export function ImageMenu({ editor, node: { attrs }, set }: NodeMenuProps): ReactElement {
  const done = (): void => editor.view.focus();
  const size = (name: string, label: string, unset: string, placeholder: string): ReactElement => (
    <LiveInput
      label={label}
      value={/^\d+$/.test(attrs[name]) ? String(attrs[name]) : ""}
      placeholder={placeholder}
      read={(typed) => (typed.trim() ? /^\s*([1-9]\d{0,3}) ?(px)?\s*$/.exec(typed)?.[1] : unset)}
      onChange={set(name)}
      onDone={done}
    />
  );
  return (
    <div className="bubble-form">
      <span>Alt text</span>
      <LiveInput
        label="Alt text"
        value={attrs.alt}
        placeholder="What it shows"
        onChange={set("alt")}
        onDone={done}
      />
      <span>Link</span>
      <AddressInput editor={editor} label="Image link" value={attrs.href ?? ""} onChange={set("href")} />
      <span>Source</span>
      <AddressInput
        editor={editor}
        label="Image address"
        value={attrs.src}
        read={readSource}
        commitOnBlur
        onChange={set("src")}
      />
      <span>Size</span>
      <div className="row size-row">
        {size("width", "Width", FILL, attrs.width === FILL ? "Full" : "Auto")}×
        {size("height", "Height", "auto", "Auto")}
        <Alignment value={attrs.alignment} onChange={set("alignment")} />
        <IconButton
          icon={Trash2}
          label="Remove the image"
          onClick={() => editor.chain().focus().deleteSelection().run()}
        />
      </div>
    </div>
  );
}

export function ImageDialog({
  onAddress,
  onClose,
}: {
  onAddress(src: string): void;
  onClose(): void;
}): ReactElement {
  const [typed, setTyped] = useState("");
  const src = readSource(typed);
  const valid = src !== undefined && /^(https?:\/\/.|\{\{)/i.test(src);
  return (
    <Dialog title="Add an image by address" onClose={onClose} onSubmit={() => valid && onAddress(src)}>
      <TextField
        label="Address"
        value={typed}
        placeholder="https://…"
        help="A PNG, JPEG or GIF that anyone can reach, or a variable such as {{item.image}}."
        onChange={setTyped}
      />
      <div className="row end">
        <Button type="submit" look="primary" disabled={!valid}>
          Add the image
        </Button>
      </div>
    </Dialog>
  );
}
