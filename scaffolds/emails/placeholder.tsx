import type { ReactElement } from "react";
import { Heading, Text } from "react-email";
import { BaseLayout, styles } from "./BaseLayout.js";

export interface PlaceholderEmailProps {
  name?: string;
  unsubscribeUrl?: string;
}

export const subject = "Placeholder";

/** Production refuses to send this template. Write its copy, then delete this line. */
export const placeholder = true;

export default function PlaceholderEmail({ name, unsubscribeUrl }: PlaceholderEmailProps): ReactElement {
  return (
    <BaseLayout previewText="This email hasn’t been written yet." unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>Placeholder</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>This email hasn’t been written yet.</Text>
    </BaseLayout>
  );
}

PlaceholderEmail.PreviewProps = {
  name: "Ada",
} satisfies PlaceholderEmailProps;
