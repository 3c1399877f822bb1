import type { ReactElement } from "react";
import { Heading, Text } from "react-email";
import { BaseLayout, brand, styles } from "./BaseLayout.js";

export interface BlankEmailProps {
  name?: string;
  unsubscribeUrl?: string;
}

export const subject = "An update for you";

export default function BlankEmail({ name, unsubscribeUrl }: BlankEmailProps): ReactElement {
  return (
    <BaseLayout previewText={`A message from ${brand.name}.`} unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>An update for you</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      {/* Write the message here. */}
      <Text style={styles.text}>The {brand.name} team</Text>
    </BaseLayout>
  );
}

BlankEmail.PreviewProps = {
  name: "Ada",
} satisfies BlankEmailProps;
