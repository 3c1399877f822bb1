import type { ReactElement } from "react";
import { Html, Text } from "react-email";

export const subject = "Placeholder";

/** Production refuses to send this template. Write its copy, then delete this line. */
export const placeholder = true;

export default function PlaceholderEmail(): ReactElement {
  return (
    <Html lang="en">
      <Text>This email hasn’t been written yet.</Text>
    </Html>
  );
}
