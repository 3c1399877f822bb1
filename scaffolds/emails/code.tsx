import type { ReactElement } from "react";
import { Heading, Text } from "react-email";
import { BaseLayout, brand, styles } from "./BaseLayout.js";

export interface CodeEmailProps {
  name?: string;
  code: string;
  /** Ready to read, such as "30 minutes". */
  expiresIn?: string;
  unsubscribeUrl?: string;
}

export const subject = `Your ${brand.name} verification code`;

export default function CodeEmail({ name, code, expiresIn, unsubscribeUrl }: CodeEmailProps): ReactElement {
  return (
    <BaseLayout previewText="Enter this code to confirm that it’s you." unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>Your verification code</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>Enter this code in {brand.name} to confirm that it’s you.</Text>
      <Text className="panel" style={styles.code}>
        {code}
      </Text>
      {expiresIn && <Text style={styles.text}>It expires in {expiresIn}.</Text>}
      <Text className="muted" style={styles.note}>
        Never share this code: we will never ask you for it. If you didn’t request it, you can ignore this
        email.
      </Text>
    </BaseLayout>
  );
}

CodeEmail.PreviewProps = {
  name: "Ada",
  code: "482916",
  expiresIn: "10 minutes",
} satisfies CodeEmailProps;
